# In any folder here, test_*.c is a cmocka program and test_*.sh a script; exit status 77 skips.
# Scripts in full/ run only with `ctest -C full`. A folder's own CMakeLists.txt adds the rest.
pkg_check_modules(CMOCKA IMPORTED_TARGET GLOBAL cmocka)
if(NOT CMOCKA_FOUND)
  message(STATUS "Without cmocka there are no tests; toolchain/test installs it")
  return()
endif()

function(sl_add_test name)
  add_test(NAME ${name} ${ARGN})
  set_tests_properties(${name} PROPERTIES SKIP_RETURN_CODE 77 ENVIRONMENT
    "SL_BUILD=${PROJECT_BINARY_DIR};SL_SOURCE=${PROJECT_SOURCE_DIR};XDG_CACHE_HOME=${PROJECT_BINARY_DIR}/test-cache")
endfunction()

file(GLOB files CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" */test_*.c */test_*.sh)
foreach(file IN LISTS files)
  string(REGEX REPLACE "(.*)/test_(.*)\\..*" "\\1_\\2" name "${file}")
  if(file MATCHES "^full/.*\\.sh$")
    sl_add_test(${name} CONFIGURATIONS full COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${file}")
    set_tests_properties(${name} PROPERTIES RUN_SERIAL ON TIMEOUT 7200)
  elseif(file MATCHES "\\.sh$")
    sl_add_test(${name} COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/${file}")
  else()
    add_executable(${name} ${file})
    target_link_libraries(${name} PRIVATE sl_analysis PkgConfig::CMOCKA)
    target_include_directories(${name} PRIVATE .)
    # Model builds call back into the program that loads them.
    target_link_options(${name} PRIVATE "-Wl,--export-dynamic-symbol=sl_model_*")
    add_dependencies(${name} sl_helpers)
    sl_add_test(${name} COMMAND ${name})
  endif()
endforeach()

# The longest start first, so that no core idles at the end of a first run.
set_tests_properties(cli_doctor cli_own_kernel cli_study cli_tune counters_true_counts library_export
                     library_install tracing_traced verify_sanitizers PROPERTIES COST 20)

file(GLOB extras CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(extra IN LISTS extras)
  get_filename_component(folder "${extra}" DIRECTORY)
  add_subdirectory("${folder}")
endforeach()
