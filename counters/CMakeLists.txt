pkg_check_modules(HWLOC REQUIRED IMPORTED_TARGET GLOBAL hwloc)
sl_layer(sl_counters FOLDERS hardware sim model machine probes doctor
                           core pipeline replay calibration tracer simulator traced
         USES sl_system PkgConfig::HWLOC)
# What these loops count and cost is known for optimised code only.
set_source_files_properties(machine/loops.c probes/probes.c sim/sim.c
                            PROPERTIES COMPILE_OPTIONS -O2)

# The tracer's translator is for x86-64, and needs Zydis 4. Without it, `traced` says so.
find_package(zydis 4 QUIET)
if(zydis_FOUND AND CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64)$")
  file(GLOB translator CONFIGURE_DEPENDS tracer/x86/*.c)
  target_sources(sl_counters PRIVATE ${translator})
  target_compile_definitions(sl_counters PUBLIC SL_WITH_TRANSLATOR)
  target_link_libraries(sl_counters PRIVATE Zydis::Zydis)
endif()

# Without PAPI or likwid, that source says so when it is asked for.
pkg_check_modules(PAPI IMPORTED_TARGET GLOBAL papi)
if(PAPI_FOUND)
  target_compile_definitions(sl_counters PRIVATE SL_WITH_PAPI)
  target_link_libraries(sl_counters PRIVATE PkgConfig::PAPI)
endif()

add_executable(sl_probe_program probes/probe_main.c)
target_link_libraries(sl_probe_program PRIVATE sl_counters)
sl_helper(sl_probe_program skiploop-probe)

add_executable(sl_calibrate_program calibration/calibrate_main.c)
target_link_libraries(sl_calibrate_program PRIVATE sl_counters)
sl_helper(sl_calibrate_program skiploop-calibrate)
set_source_files_properties(calibration/branch_probes.c probes/searches.c
                            PROPERTIES COMPILE_OPTIONS -O2)

# likwid is under the GPL, so only this program links it.
find_path(LIKWID_INCLUDE_DIR likwid.h)
find_library(LIKWID_LIBRARY likwid)
if(LIKWID_INCLUDE_DIR AND LIKWID_LIBRARY)
  add_executable(sl_likwid_program hardware/likwid_main.c)
  target_include_directories(sl_likwid_program SYSTEM PRIVATE "${LIKWID_INCLUDE_DIR}")
  target_link_libraries(sl_likwid_program PRIVATE "${LIKWID_LIBRARY}")
  sl_helper(sl_likwid_program skiploop-likwid)
endif()
