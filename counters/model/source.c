#include "counters/model/source.h"

#include "counters/count.h"

static void absent(const json_t *counters, const char *reason, json_t *counts) {
    sl_count_all_absent(
        counts, "comparisons lookups shifts heavy_ops text_lookups pattern_lookups table_lookups",
        reason);
    if (json_is_true(json_object_get(counters, "locality")))
        sl_count_all_absent(counts, "text_lines pattern_lines table_lines", reason);
}

const sl_counter_source sl_model_source = {.name = "model",
                                           .phrase = "the algorithm's own operations",
                                           .subject = SL_COUNTS_MODEL_BUILD,
                                           .slow = true,
                                           .kind = SL_EXACT,
                                           .absent = absent};
