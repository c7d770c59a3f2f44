pkg_check_modules(SQLITE REQUIRED IMPORTED_TARGET GLOBAL sqlite3)
pkg_check_modules(ARCHIVE REQUIRED IMPORTED_TARGET GLOBAL libarchive)
sl_layer(sl_bench FOLDERS workload verify store fleet
         USES sl_toolchain sl_counters PkgConfig::SQLITE PkgConfig::ARCHIVE)
add_subdirectory(worker)
add_subdirectory(verify/checker)
