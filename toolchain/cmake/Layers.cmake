# The build folder has the layout of an installed prefix, so the program finds its parts one way.
set(SL_HELPER_DIR libexec/skiploop)
set(SL_DATA_DIR share/skiploop)

add_custom_target(sl_helpers)

# Lets users of `target` include "FOLDER/file.h". A layer sees only the layers that it links.
function(sl_publish_headers target)
  get_filename_component(folder "${CMAKE_CURRENT_SOURCE_DIR}" NAME)
  set(root "${PROJECT_BINARY_DIR}/include/${folder}")
  file(MAKE_DIRECTORY "${root}")
  file(CREATE_LINK "${CMAKE_CURRENT_SOURCE_DIR}" "${root}/${folder}" SYMBOLIC)
  target_include_directories(${target} PUBLIC "${root}")
endfunction()

# A static library of the C files in this folder and its FOLDERS, which may use the targets USES.
function(sl_layer target)
  cmake_parse_arguments(PARSE_ARGV 1 layer "" "" "FOLDERS;USES")
  list(TRANSFORM layer_FOLDERS APPEND "/*.c")
  file(GLOB sources CONFIGURE_DEPENDS *.c ${layer_FOLDERS})
  list(FILTER sources EXCLUDE REGEX "main\\.c$")
  add_library(${target} STATIC ${sources})
  sl_publish_headers(${target})
  target_link_libraries(${target} PUBLIC ${layer_USES})
endfunction()

# A program or module that skiploop runs or loads: see sl_helper_path().
function(sl_helper target name)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${name} PREFIX ""
                        RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${SL_HELPER_DIR}"
                        LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/${SL_HELPER_DIR}")
  add_dependencies(sl_helpers ${target})
  install(TARGETS ${target} DESTINATION ${SL_HELPER_DIR})
endfunction()

# A source folder that skiploop reads when it runs: see sl_data_path().
function(sl_data_folder name folder)
  file(MAKE_DIRECTORY "${PROJECT_BINARY_DIR}/${SL_DATA_DIR}")
  file(CREATE_LINK "${folder}" "${PROJECT_BINARY_DIR}/${SL_DATA_DIR}/${name}" SYMBOLIC)
  install(DIRECTORY "${folder}/" DESTINATION ${SL_DATA_DIR}/${name} PATTERN CMakeLists.txt EXCLUDE)
endfunction()
