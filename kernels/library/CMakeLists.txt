# libskiploop: the front, and the kernels that general.json chooses. It needs only a C compiler.
include("${PROJECT_SOURCE_DIR}/toolchain/cmake/Choices.cmake")
sl_write_choices("${CMAKE_CURRENT_SOURCE_DIR}/general.json" "${CMAKE_CURRENT_BINARY_DIR}" strategies)
configure_file(skiploop.h include/skiploop.h COPYONLY)

add_library(sl_library STATIC front.c profile.c ${strategies})
add_library(skiploop::skiploop ALIAS sl_library)
set_target_properties(sl_library PROPERTIES OUTPUT_NAME skiploop EXPORT_NAME skiploop
                      POSITION_INDEPENDENT_CODE ON)
target_compile_features(sl_library PRIVATE c_std_99)
target_include_directories(sl_library
  PRIVATE "${SL_KERNEL_DIR}" "${CMAKE_CURRENT_BINARY_DIR}"
  INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>")
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # The choices were measured at O2, and a project with no build type would get O0.
  target_compile_options(sl_library PRIVATE $<$<NOT:$<CONFIG:Debug>>:-O2>)
  if(SKIPLOOP_HARNESS AND NOT CMAKE_BUILD_TYPE)
    set_source_files_properties(${strategies} PROPERTIES COMPILE_OPTIONS -g0)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL)
  include(GNUInstallDirs)
  include(CMakePackageConfigHelpers)
  set(cmake_folder "${CMAKE_INSTALL_LIBDIR}/cmake/skiploop")
  install(TARGETS sl_library EXPORT skiploop INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
  install(FILES skiploop.h TYPE INCLUDE)
  install(EXPORT skiploop NAMESPACE skiploop:: FILE skiploop-config.cmake
          DESTINATION "${cmake_folder}")
  write_basic_package_version_file(skiploop-config-version.cmake COMPATIBILITY SameMajorVersion)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/skiploop-config-version.cmake"
          DESTINATION "${cmake_folder}")

  # Paths start from the file's own folder, so that any prefix works, even one chosen later.
  file(RELATIVE_PATH pc_to_headers "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
       "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  configure_file(skiploop.pc.in skiploop.pc @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/skiploop.pc"
          DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
