# Programs that the scripts here run.
add_executable(library_exporter export.c)
target_link_libraries(library_exporter PRIVATE sl_toolchain)
add_dependencies(library_exporter sl_helpers)
