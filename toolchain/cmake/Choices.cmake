# Turns the library's general-purpose tuning into its tables of choices and a stub for each way.
# toolchain/amalgam does the same for an export, which has no CMake.

# Sets `out` to the member `key` of the JSON object `choice`, or else to `fallback`.
function(sl_choice_member out choice key fallback)
  string(JSON value ERROR_VARIABLE absent GET "${choice}" ${key})
  if(absent)
    set(value "${fallback}")
  endif()
  set(${out} "${value}" PARENT_SCOPE)
endfunction()

# For the kernel `spec` on `isa`, sets `way` to a C name (empty if the kernel lacks that instruction
# set), `source` to its file, and `settings` to all its NAME=VALUE pairs.
function(sl_resolve_way spec isa)
  string(REGEX REPLACE "[:,]" ";" given "${spec}")
  list(POP_FRONT given name)
  file(GLOB source RELATIVE "${SL_KERNEL_DIR}" "${SL_KERNEL_DIR}/*/${name}.c")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${SL_KERNEL_DIR}/${source}")
  set(SL_ISAS ${isa})
  sl_read_axes("${source}" settings isas)
  foreach(setting IN LISTS given)
    string(REGEX REPLACE "=.*" "" axis "${setting}")
    list(TRANSFORM settings REPLACE "^${axis}=.*" "${setting}")
  endforeach()
  set(way "")
  if(isas STREQUAL none)
    string(MAKE_C_IDENTIFIER "sl_way_${spec}" way)
  elseif(isas)
    string(MAKE_C_IDENTIFIER "sl_way_${spec}_${isa}" way)
    list(APPEND settings isa=${isa})
  endif()
  foreach(result way source settings)
    set(${result} "${${result}}" PARENT_SCOPE)
  endforeach()
endfunction()

# Writes `folder`/choices.h and the stubs from the file `tuning`, and sets `stubs` to their paths.
function(sl_write_choices tuning folder stubs)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${tuning}")
  file(READ "${tuning}" json)
  string(JSON count LENGTH "${json}" choices)
  math(EXPR last "${count} - 1")
  set(ways "")
  set(tables "")
  set(most 0)
  foreach(isa avx512 avx2 sse2 neon portable)
    string(TOUPPER "defined(SL_WITH_${isa})" condition)
    string(REPLACE DEFINED defined condition "${condition}")
    set(rows_first "")
    set(rows_count "")
    foreach(index RANGE ${last})
      string(JSON choice GET "${json}" choices ${index})
      string(JSON mode GET "${choice}" mode)
      string(JSON spec GET "${choice}" kernel)
      sl_choice_member(only_on "${choice}" isas "\"${isa}\"")
      sl_resolve_way("${spec}" ${isa})
      if(NOT way OR NOT only_on MATCHES "\"${isa}\"")
        continue()
      endif()
      list(APPEND ways ${way})
      list(APPEND ${way}_modes ${mode})
      list(APPEND ${way}_conditions "${condition}")
      set(${way}_source "${source}")
      set(${way}_settings "${settings}")
      set(row "")
      foreach(bound max_length max_text max_letters)
        sl_choice_member(value "${choice}" ${bound} SL_ANY)
        string(APPEND row "${value}, ")
      endforeach()
      string(APPEND rows_${mode} "    {${row}${way}_${mode}, ${way}_prepare, NULL},\n")
    endforeach()
    foreach(mode first count)
      string(REGEX MATCHALL "\n" rows "${rows_${mode}}")
      list(LENGTH rows length)
      if(length GREATER most)
        set(most ${length})
      endif()
    endforeach()
    string(APPEND tables "#if ${condition}\n"
           "static const sl_choice sl_first_on_${isa}[] = {\n${rows_first}};\n"
           "static const sl_choice sl_count_on_${isa}[] = {\n${rows_count}};\n#endif\n")
  endforeach()

  list(REMOVE_DUPLICATES ways)
  set(declarations "")
  set(paths "")
  foreach(way IN LISTS ways)
    list(REMOVE_DUPLICATES ${way}_modes)
    list(REMOVE_DUPLICATES ${way}_conditions)
    list(JOIN ${way}_conditions " || " condition)
    list(TRANSFORM ${way}_modes PREPEND way= OUTPUT_VARIABLE modes)
    sl_axis_macros(macros ${${way}_settings} ${modes})
    foreach(part prepare ${${way}_modes})
      string(APPEND macros "#define k_way_${part} ${way}_${part}\n")
    endforeach()
    string(APPEND declarations
           "SL_SHARED sl_preparer ${way}_prepare;\nSL_SHARED sl_searcher ${way}_first, ${way}_count;\n")
    set(source "${${way}_source}")
    file(CONFIGURE OUTPUT "${folder}/ways/${way}.c" @ONLY CONTENT [[
#include "library/choice.h"
#include "library/isa.h"
#if @condition@
@macros@#include "@source@"
#include "library/way.h"
#endif
]])
    list(APPEND paths "${folder}/ways/${way}.c")
  endforeach()
  file(CONFIGURE OUTPUT "${folder}/choices.h" @ONLY CONTENT [[
@declarations@@tables@
#define SL_MOST_CHOICES @most@
#define SL_LINEAR_FIRST sl_way_two_way_first
#define SL_LINEAR_COUNT sl_way_two_way_count
]])
  set(${stubs} "${paths}" PARENT_SCOPE)
endfunction()
