pkg_check_modules(GLIB REQUIRED IMPORTED_TARGET GLOBAL glib-2.0>=2.68)
pkg_check_modules(JANSSON REQUIRED IMPORTED_TARGET GLOBAL jansson)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET GLOBAL libxxhash)
sl_layer(sl_system FOLDERS disk USES PkgConfig::GLIB PkgConfig::JANSSON PkgConfig::XXHASH m ${CMAKE_DL_LIBS})
target_compile_definitions(sl_system PUBLIC _GNU_SOURCE SL_VERSION="${PROJECT_VERSION}")
# A call that the oldest supported GLib lacks is a warning everywhere.
target_compile_definitions(sl_system PUBLIC GLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_68
                                            GLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_68)
