pkg_check_modules(HWLOC REQUIRED IMPORTED_TARGET GLOBAL hwloc)
sl_layer(sl_counters USES sl_system PkgConfig::HWLOC)
# The probes' counts are known for optimised code only.
set_source_files_properties(probes.c PROPERTIES COMPILE_OPTIONS -O2)

add_executable(sl_probe_program probe_main.c)
target_link_libraries(sl_probe_program PRIVATE sl_counters)
sl_helper(sl_probe_program skiploop-probe)
