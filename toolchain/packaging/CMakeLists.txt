# What an installation holds besides the program, and the Debian package.

if(NOT CMAKE_CROSSCOMPILING)
  add_custom_command(OUTPUT skiploop.1 DEPENDS skiploop_program manual
    COMMAND bash "${CMAKE_CURRENT_SOURCE_DIR}/manual" $<TARGET_FILE:skiploop_program> skiploop.1 VERBATIM)
  add_custom_target(sl_manual ALL DEPENDS skiploop.1)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/skiploop.1" DESTINATION "${CMAKE_INSTALL_MANDIR}/man1")
endif()
install(FILES completion.bash DESTINATION share/bash-completion/completions RENAME skiploop)
install(FILES "${PROJECT_SOURCE_DIR}/README.md" TYPE DOC)
install(DIRECTORY "${PROJECT_SOURCE_DIR}/docs" TYPE DOC)
install(FILES "${PROJECT_SOURCE_DIR}/LICENSE" TYPE DOC RENAME copyright)

# For toolchain/cross; it is not installed.
add_executable(sl_prebuild_program prebuild.c)
target_link_libraries(sl_prebuild_program PRIVATE sl_cli)
set_target_properties(sl_prebuild_program PROPERTIES OUTPUT_NAME skiploop-prebuild)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES bin/skiploop)
set(CPACK_PACKAGE_CONTACT "The skiploop maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "${PROJECT_DESCRIPTION}")
set(CPACK_PACKAGE_DESCRIPTION "Finds the fastest exact string search for a CPU and a text, says why,
and writes it as one C file. Holds the program, its kernels and libskiploop.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION devel)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "bible-kjv")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gcc, libc6-dev, binutils, clang, valgrind, wamerican, bowtie-examples")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "parallel, slurm-client")
include(CPack)
