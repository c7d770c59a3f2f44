add_executable(report_sample sample.c)
target_include_directories(report_sample PRIVATE ..)
target_link_libraries(report_sample PRIVATE sl_analysis)
