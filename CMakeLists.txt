cmake_minimum_required(VERSION 3.21)
project(skiploop VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Microbenchmark suite and tuner for exact string search")

option(SKIPLOOP_HARNESS "Build the skiploop program, not only the search library"
       ${PROJECT_IS_TOP_LEVEL})
option(SKIPLOOP_WERROR "Treat warnings as errors" OFF)

include(toolchain/cmake/Kernels.cmake)

if(SKIPLOOP_HARNESS)
  enable_language(CXX)
  if(NOT CMAKE_BUILD_TYPE)
    # valgrind 3.19 cannot read DWARF 5.
    add_compile_options(-O2 -gdwarf-4 -g1)
  endif()
  set(CMAKE_C_STANDARD 17)
  set(CMAKE_CXX_STANDARD 17)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  add_compile_options(-Wall -Wextra -Wconversion $<$<BOOL:${SKIPLOOP_WERROR}>:-Werror>)
endif()

add_subdirectory(kernels/library)

if(SKIPLOOP_HARNESS)
  find_package(PkgConfig REQUIRED)
  include(GNUInstallDirs)
  include(toolchain/cmake/Layers.cmake)
  foreach(layer kernels system toolchain counters bench analysis cli benchmarks)
    add_subdirectory(${layer})
  endforeach()
  add_subdirectory(toolchain/packaging)
  include(CTest)
  if(BUILD_TESTING)
    add_subdirectory(tests)
  endif()
endif()
