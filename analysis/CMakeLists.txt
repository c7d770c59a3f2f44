sl_layer(sl_analysis FOLDERS tuner report export study USES sl_bench)
