# Libraries that are preloaded into the user's program. They need libc alone, and are optimised in
# every build type, since their cost is the program's.
function(sl_preload name)
  add_library(sl_${name}_preload MODULE ${ARGN})
  target_include_directories(sl_${name}_preload PRIVATE "${PROJECT_BINARY_DIR}/include/bench")
  target_compile_definitions(sl_${name}_preload PRIVATE _GNU_SOURCE)
  target_compile_options(sl_${name}_preload PRIVATE -O2 -fno-plt -fvisibility=hidden -fno-sanitize=all)
  # Bound at load, so that no later call enters the dynamic linker.
  target_link_options(sl_${name}_preload PRIVATE -Wl,-z,now -Wl,--as-needed -fno-sanitize=all)
  target_link_libraries(sl_${name}_preload PRIVATE ${CMAKE_DL_LIBS})
  sl_helper(sl_${name}_preload skiploop-${name})
endfunction()

find_package(Threads REQUIRED)
sl_preload(recorder recorder.c sampler.c)
target_include_directories(sl_recorder_preload PRIVATE ${XXHASH_INCLUDE_DIRS})
target_link_libraries(sl_recorder_preload PRIVATE Threads::Threads)

sl_preload(crosscheck crosscheck.c)

sl_preload(search search.c)
target_compile_definitions(sl_search_preload PRIVATE SL_SEARCH_MEMMEM=sl_memmem
                           SL_SEARCH_STRSTR=sl_strstr SL_SEARCH_STRCASESTR=sl_strcasestr)
target_link_libraries(sl_search_preload PRIVATE sl_library)
target_link_options(sl_search_preload PRIVATE -Wl,--exclude-libs,ALL
                    -Wl,--wrap=memmem,--wrap=strstr,--wrap=strcasestr)

# `try --tuned` compiles search.c around the user's tuned.c.
sl_data_folder(preload "${CMAKE_CURRENT_SOURCE_DIR}")
