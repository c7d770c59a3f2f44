pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET GLOBAL zlib liblzma libzstd)
sl_layer(sl_bench FOLDERS input text workload results store launch session counting verify find fleet
                          calls record try
         USES sl_toolchain sl_counters PkgConfig::SQLITE PkgConfig::CODECS bz2)
add_subdirectory(preload)
add_subdirectory(worker)
add_subdirectory(verify/checker)
