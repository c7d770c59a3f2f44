sl_layer(sl_analysis FOLDERS stats results views dispatch run compare explain tuner survey export
                 report report/survey
                 study study/experiments study/figures study/rules study/claims study/answers
         USES sl_bench)
sl_data_folder(studies "${CMAKE_CURRENT_SOURCE_DIR}/study/data")
sl_data_folder(surveys "${CMAKE_CURRENT_SOURCE_DIR}/survey/references")
add_subdirectory(report/page)
target_link_libraries(sl_analysis PRIVATE sl_page)
