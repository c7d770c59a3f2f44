# libskiploop: the front, and the kernels that general.json chooses. It needs only a C compiler.
include("${PROJECT_SOURCE_DIR}/toolchain/cmake/Choices.cmake")
sl_write_choices("${CMAKE_CURRENT_SOURCE_DIR}/general.json" "${CMAKE_CURRENT_BINARY_DIR}" strategies)
configure_file(skiploop.h include/skiploop.h COPYONLY)

option(SKIPLOOP_NO_OVERREAD "Keep sl_strstr and sl_strcasestr from reading past a NUL" OFF)

add_library(sl_library_objects OBJECT front.c profile.c ${strategies})
set_target_properties(sl_library_objects PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_compile_features(sl_library_objects PRIVATE c_std_99)
target_include_directories(sl_library_objects PRIVATE "${SL_KERNEL_DIR}" "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(sl_library_objects PRIVATE $<$<BOOL:${SKIPLOOP_NO_OVERREAD}>:SL_NO_OVERREAD>)
if(CMAKE_C_COMPILER_ID MATCHES "GNU|Clang" AND NOT MSVC)
  # The choices were measured at O2, and the bound on the stack needs it too: in a Debug build as well.
  # Without alignment, where the linker puts a loop moves its speed by 5%.
  # The jump through the PLT is 5% of finding a byte in a line.
  target_compile_options(sl_library_objects PRIVATE -O2 -falign-functions=64 -falign-loops=32 -fno-plt)
  if(SKIPLOOP_HARNESS AND NOT CMAKE_BUILD_TYPE)
    set_source_files_properties(${strategies} PROPERTIES COMPILE_OPTIONS -g0)
  endif()
endif()

add_library(sl_library STATIC $<TARGET_OBJECTS:sl_library_objects>)
add_library(sl_shared_library SHARED $<TARGET_OBJECTS:sl_library_objects>)
add_library(skiploop::skiploop ALIAS sl_library)
add_library(skiploop::shared ALIAS sl_shared_library)
set_target_properties(sl_library PROPERTIES OUTPUT_NAME skiploop EXPORT_NAME skiploop)
set_target_properties(sl_shared_library PROPERTIES OUTPUT_NAME skiploop EXPORT_NAME shared
                      VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
foreach(target sl_library sl_shared_library)
  target_include_directories(${target} INTERFACE "$<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>")
endforeach()

if(PROJECT_IS_TOP_LEVEL)
  include(GNUInstallDirs)
  include(CMakePackageConfigHelpers)
  set(cmake_folder "${CMAKE_INSTALL_LIBDIR}/cmake/skiploop")
  install(TARGETS sl_library sl_shared_library EXPORT skiploop
          INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
  install(FILES skiploop.h TYPE INCLUDE)
  install(EXPORT skiploop NAMESPACE skiploop:: FILE skiploop-config.cmake
          DESTINATION "${cmake_folder}")
  write_basic_package_version_file(skiploop-config-version.cmake COMPATIBILITY SameMajorVersion)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/skiploop-config-version.cmake"
          DESTINATION "${cmake_folder}")

  # Paths start from the file's own folder, so that any prefix works, even one chosen later.
  file(RELATIVE_PATH pc_to_headers "${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig"
       "${CMAKE_INSTALL_FULL_INCLUDEDIR}")
  # `skiploop` names the archive, so that its users need no path to a shared object at run time.
  set(pc_libraries "-L\${libdir} -l:libskiploop.a")
  configure_file(skiploop.pc.in skiploop.pc @ONLY)
  set(pc_libraries "-L\${libdir} -lskiploop")
  configure_file(skiploop.pc.in skiploop-shared.pc @ONLY)
  install(FILES "${CMAKE_CURRENT_BINARY_DIR}/skiploop.pc" "${CMAKE_CURRENT_BINARY_DIR}/skiploop-shared.pc"
          DESTINATION "${CMAKE_INSTALL_LIBDIR}/pkgconfig")
endif()
