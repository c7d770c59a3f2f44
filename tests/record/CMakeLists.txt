# The program that the scripts record, and a library whose constructor runs before the recorder's.
find_package(Threads REQUIRED)
add_library(record_early SHARED early.c)
add_executable(record_subject subject.c)
target_link_libraries(record_subject PRIVATE record_early Threads::Threads)
foreach(target record_early record_subject)
  target_compile_definitions(${target} PRIVATE _GNU_SOURCE)
  # Each call in the source must be made.
  target_compile_options(${target} PRIVATE -O0 -fno-builtin)
endforeach()

target_sources(record_sampling PRIVATE "${PROJECT_SOURCE_DIR}/bench/preload/sampler.c")
