find_package(benchmark REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.c */*.c */*.cc)
list(FILTER sources EXCLUDE REGEX "main\\.c$")
add_library(sl_worker STATIC ${sources})
# It takes only types from the rest of bench, and the harness's own cost must not vary with the
# build type.
target_include_directories(sl_worker PUBLIC "${PROJECT_BINARY_DIR}/include/bench")
target_compile_options(sl_worker PRIVATE -O2)
target_link_libraries(sl_worker PUBLIC sl_toolchain sl_counters benchmark::benchmark)
# Model builds call back into the program that loads them.
target_link_options(sl_worker INTERFACE -Wl,--as-needed -Wl,--undefined=sl_model_attach
                    "-Wl,--export-dynamic-symbol=sl_model_*")

add_executable(sl_worker_program timing/main.c)
target_link_libraries(sl_worker_program PRIVATE sl_worker)
sl_helper(sl_worker_program skiploop-worker)

add_executable(sl_counter_program counting/main.c)
target_link_libraries(sl_counter_program PRIVATE sl_worker)
sl_helper(sl_counter_program skiploop-counter)
