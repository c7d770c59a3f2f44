# Every kernel's default variant: linked into the program, and as modules for the worker.
sl_kernel_sources(sources)
set(stubs "")
set(model_stubs "")
set(declarations "")
set(entries "")
foreach(source IN LISTS sources)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${source}")
  sl_read_axes("${source}" defaults isas)
  get_filename_component(name "${source}" NAME_WE)
  foreach(isa IN LISTS isas)
    if(isa STREQUAL none)
      string(MAKE_C_IDENTIFIER "sl_kernel_${name}" symbol)
      set(settings ${defaults})
      set(isa_literal NULL)
    else()
      string(MAKE_C_IDENTIFIER "sl_kernel_${name}_${isa}" symbol)
      set(settings ${defaults} isa=${isa})
      set(isa_literal "\"${isa}\"")
    endif()
    set(stub "${CMAKE_CURRENT_BINARY_DIR}/stubs/${symbol}.c")
    sl_write_stub("${stub}" "${source}" ${symbol} ${settings})
    list(APPEND stubs "${stub}")
    if(isa MATCHES "^(none|portable)$")
      list(APPEND model_stubs "${stub}")
    endif()
    string(APPEND declarations "extern const sl_kernel ${symbol};\n")
    string(APPEND entries "    {&${symbol}, \"${source}\", ${isa_literal}, \"${symbol}\"},\n")
  endforeach()
endforeach()
if(CMAKE_C_COMPILER_ID MATCHES Clang)
  set(compiler clang)
else()
  set(compiler gcc)
endif()
file(CONFIGURE OUTPUT registry.c @ONLY CONTENT [[
#include "registry.h"
@declarations@
const sl_linked_kernel sl_linked_kernels[] = {
@entries@};
const size_t sl_linked_kernel_count = sizeof sl_linked_kernels / sizeof *sl_linked_kernels;
const char sl_linked_compiler[] = "@compiler@";
const char sl_linked_compiler_version[] = "@CMAKE_C_COMPILER_VERSION@";
]])

add_library(sl_kernel_objects OBJECT ${stubs})
add_library(sl_model_kernels MODULE ${model_stubs})
foreach(target sl_kernel_objects sl_model_kernels)
  target_include_directories(${target} PRIVATE .)
  set_target_properties(${target} PROPERTIES POSITION_INDEPENDENT_CODE ON)
endforeach()
# Rows name these builds O2, whatever the build type is.
target_compile_options(sl_kernel_objects PRIVATE -O2 -g0)
target_compile_options(sl_model_kernels PRIVATE -O1 -g0 -DSL_MODEL)
sl_helper(sl_model_kernels linked-model)

# Four code offsets from one compilation. Each kernel follows padding of its own, since a neighbour
# whose loops the compiler has aligned would undo a shift of the whole section.
foreach(offset 0 1 2 3)
  file(CONFIGURE OUTPUT padding${offset}.c CONTENT
       [[__asm__(".text\n.balign 64\n.fill 16 * (@offset@ + 4)");]] @ONLY)
  add_library(sl_padding_${offset} OBJECT "${CMAKE_CURRENT_BINARY_DIR}/padding${offset}.c")
  set(padding "$<TARGET_OBJECTS:sl_padding_${offset}>")
  set(inputs "${CMAKE_CURRENT_BINARY_DIR}/linked${offset}.ld")
  file(GENERATE OUTPUT "${inputs}" CONTENT
       "INPUT(\"$<JOIN:$<TARGET_OBJECTS:sl_kernel_objects>,\" \"${padding}\" \">\")\n")
  add_library(sl_linked_${offset} MODULE ${padding})
  target_link_libraries(sl_linked_${offset} PRIVATE "${inputs}")
  set_property(TARGET sl_linked_${offset} PROPERTY LINK_DEPENDS "$<TARGET_OBJECTS:sl_kernel_objects>")
  add_dependencies(sl_linked_${offset} sl_kernel_objects)
  sl_helper(sl_linked_${offset} linked-${offset})
endforeach()

add_library(sl_kernels STATIC "${CMAKE_CURRENT_BINARY_DIR}/registry.c"
                              $<TARGET_OBJECTS:sl_kernel_objects>)
target_include_directories(sl_kernels PRIVATE .)
sl_publish_headers(sl_kernels)
if(TARGET skiploop::skiploop)
  target_link_libraries(sl_kernels PUBLIC skiploop::skiploop)
endif()
sl_data_folder(kernels "${CMAKE_CURRENT_SOURCE_DIR}")
