# Preloaded by the tests, in place of hardware that most machines lack.
add_library(counters_stand_in MODULE stand_in.c)
target_compile_definitions(counters_stand_in PRIVATE _GNU_SOURCE)
target_link_libraries(counters_stand_in PRIVATE ${CMAKE_DL_LIBS})
if(TARGET sl_likwid_program)
  add_library(counters_fake_likwid MODULE fake_likwid.c)
  target_include_directories(counters_fake_likwid SYSTEM PRIVATE "${LIKWID_INCLUDE_DIR}")
endif()
