# Preloaded by the tests, in place of hardware that most machines lack.
function(sl_stand_in name)
  list(TRANSFORM ARGN PREPEND stand_in/)
  add_library(counters_${name} MODULE ${ARGN})
  target_compile_definitions(counters_${name} PRIVATE _GNU_SOURCE)
  # Fortified headers would define the functions that these replace.
  target_compile_options(counters_${name} PRIVATE -U_FORTIFY_SOURCE)
  target_link_libraries(counters_${name} PRIVATE ${CMAKE_DL_LIBS})
endfunction()

sl_stand_in(stand_in perf_event.c true_counts.c)
if(TARGET sl_likwid_program)
  sl_stand_in(registers registers.c)
  target_include_directories(counters_registers SYSTEM PRIVATE "${LIKWID_INCLUDE_DIR}")
endif()

find_path(PFM_INCLUDE_DIR perfmon/pfmlib.h)
find_library(PFM_LIBRARY pfm)
if(PFM_INCLUDE_DIR AND PFM_LIBRARY)
  sl_stand_in(two_pmus two_pmus.c)
  add_executable(counters_encode encode.c)
  target_link_libraries(counters_encode PRIVATE sl_counters "${PFM_LIBRARY}")
  foreach(target counters_two_pmus counters_encode)
    target_include_directories(${target} SYSTEM PRIVATE "${PFM_INCLUDE_DIR}")
  endforeach()
endif()

# For tests/full/test_pmu_guests.sh, which cross-builds it.
add_executable(counters_guest ../full/guest/init.c)
target_link_libraries(counters_guest PRIVATE sl_counters)
