sl_layer(sl_counters USES sl_system)
