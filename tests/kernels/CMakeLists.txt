# This test includes the table builders, as a kernel does.
target_include_directories(kernels_tables PRIVATE "${SL_KERNEL_DIR}")
