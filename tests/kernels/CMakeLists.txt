# This test includes the table builders, as a kernel does.
target_include_directories(kernels_tables PRIVATE "${SL_KERNEL_DIR}")
# tests/full/test_vector.sh links this with each variant that it checks.
add_library(long_texts_main OBJECT ../full/long_texts.c)
target_link_libraries(long_texts_main PRIVATE sl_kernels sl_system)
