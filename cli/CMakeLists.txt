pkg_check_modules(POPT REQUIRED IMPORTED_TARGET GLOBAL popt)
sl_layer(sl_cli FOLDERS commands print USES sl_analysis PkgConfig::POPT)

# Each commands/NAME.c defines sl_command_NAME.
file(GLOB commands CONFIGURE_DEPENDS RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/commands" commands/*.c)
list(TRANSFORM commands REPLACE "(.*)\\.c" "SL_COMMAND(\\1)\n")
list(JOIN commands "" commands)
file(CONFIGURE OUTPUT commands.inc CONTENT "${commands}")

add_executable(skiploop_program main.c)
target_include_directories(skiploop_program PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_link_libraries(skiploop_program PRIVATE sl_cli)
set_target_properties(skiploop_program PROPERTIES OUTPUT_NAME skiploop
                      RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")
add_dependencies(skiploop_program sl_helpers)
install(TARGETS skiploop_program)
