# tests/full/test_fuzz.sh builds these with libFuzzer. Here they only compile, so that they keep up.
add_library(fuzz_targets OBJECT calls.c patterns.c text.c)
target_link_libraries(fuzz_targets PRIVATE sl_bench)
