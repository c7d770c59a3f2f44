sl_layer(sl_analysis FOLDERS tuner report export study USES sl_bench)
add_subdirectory(report/page)
target_link_libraries(sl_analysis PRIVATE sl_page)
