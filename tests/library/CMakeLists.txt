# Programs that the scripts here run.
add_executable(library_exporter export.c)
target_link_libraries(library_exporter PRIVATE sl_toolchain)
add_dependencies(library_exporter sl_helpers)

add_executable(library_answers answers.c)
target_link_libraries(library_answers PRIVATE skiploop::skiploop)
target_compile_definitions(library_answers PRIVATE _GNU_SOURCE)

# The scripts link these with several searches. Here they get the project's warnings and lint.
add_library(library_programs OBJECT resources.c work.c)
target_link_libraries(library_programs PRIVATE skiploop::skiploop)
target_compile_definitions(library_programs PRIVATE _GNU_SOURCE)
