file(GLOB sources CONFIGURE_DEPENDS *.c)
add_executable(sl_checker ${sources})
target_include_directories(sl_checker PRIVATE "${PROJECT_BINARY_DIR}/include/bench"
                           "${PROJECT_BINARY_DIR}/include/kernels")
target_compile_options(sl_checker PRIVATE -O2)
target_link_libraries(sl_checker PRIVATE sl_system)
sl_helper(sl_checker skiploop-checker)
