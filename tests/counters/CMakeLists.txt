# Preloaded by the tests, in place of hardware that most machines lack.
add_library(counters_stand_in MODULE stand_in.c)
target_compile_definitions(counters_stand_in PRIVATE _GNU_SOURCE)
target_link_libraries(counters_stand_in PRIVATE ${CMAKE_DL_LIBS})
if(TARGET sl_likwid_program)
  add_library(counters_fake_likwid MODULE fake_likwid.c)
  target_include_directories(counters_fake_likwid SYSTEM PRIVATE "${LIKWID_INCLUDE_DIR}")
endif()

# tests/full/test_pmu_guests.sh cross-builds this. Here it only compiles, so that it keeps up.
add_library(counters_guest OBJECT ../full/guest/init.c)
target_link_libraries(counters_guest PRIVATE sl_counters)
