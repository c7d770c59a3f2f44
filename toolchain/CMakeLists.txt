sl_layer(sl_toolchain USES sl_system sl_kernels)
