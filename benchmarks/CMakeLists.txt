# Each NAME.c here is the program build/benchmarks/NAME. docs/performance.md says what they measure.
file(GLOB parts CONFIGURE_DEPENDS parts/*.c)
add_library(sl_benchmark_parts STATIC ${parts})
target_link_libraries(sl_benchmark_parts PUBLIC sl_analysis)

file(GLOB programs CONFIGURE_DEPENDS *.c)
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  add_executable(benchmark_${name} "${program}")
  set_target_properties(benchmark_${name} PROPERTIES OUTPUT_NAME ${name})
  target_link_libraries(benchmark_${name} PRIVATE sl_benchmark_parts)
  add_dependencies(benchmark_${name} sl_helpers)
endforeach()

add_subdirectory(core_model)

# skiploop builds these kernels when their benchmarks run. This only puts them before the warnings.
add_library(fairness_kernel OBJECT fairness/copy.c)
target_include_directories(fairness_kernel PRIVATE "${SL_KERNEL_DIR}")
target_compile_definitions(fairness_kernel PRIVATE K_COPY=2 K_EXTRA=5)

add_library(late_d2_kernel OBJECT late_d2/late-d2.c)
target_include_directories(late_d2_kernel PRIVATE "${SL_KERNEL_DIR}")
target_compile_definitions(late_d2_kernel PRIVATE K_SKIP_UFAST K_SHIFT_D2)
