#include "counters/model/model_count.h"

#include "counters/count.h"

static void switch_to(sl_model *model, sl_locality *locality, bool counted) {
    sl_model_attach(model);
    if (locality)
        sl_locality_pause(locality, !counted);
}

static void keep(json_t *counts, const char *metric, uint64_t value) {
    sl_count_exact(counts, metric, (double)value, "model", NULL);
}

static json_t *describe(const sl_model *model, const sl_locality *locality) {
    static const char *const lookups[] = {"text_lookups", "pattern_lookups", "table_lookups"};
    static const char *const lines[] = {"text_lines", "pattern_lines", "table_lines"};
    json_t *counts = json_object();
    uint64_t all_lookups = 0;
    for (sl_region region = 0; region < SL_REGIONS; region++) {
        all_lookups += model->lookups[region];
        keep(counts, lookups[region], model->lookups[region]);
        if (locality)
            keep(counts, lines[region], sl_locality_lines(locality, region));
    }
    keep(counts, "lookups", all_lookups);
    keep(counts, "comparisons", model->comparisons);
    keep(counts, "shifts", model->shifts);
    keep(counts, "heavy_ops", model->heavy_ops);
    return counts;
}

json_t *sl_model_count(sl_model model, sl_locality *locality, const sl_work *work) {
    sl_model uncounted = {.text = model.text, .pattern = model.pattern};
    if (locality) {
        model.observe = uncounted.observe = sl_locality_observe;
        model.observer = uncounted.observer = locality;
    }
    switch_to(&uncounted, locality, false);
    if (locality && work->warm)
        work->warm(work->context);
    for (size_t piece = 0; piece < work->pieces; piece++) {
        if (work->settle)
            work->settle(work->context, piece);
        switch_to(&model, locality, true);
        work->run(work->context, piece, 1);
        switch_to(&uncounted, locality, false);
        if (locality)
            sl_locality_next_piece(locality);
    }
    sl_model_attach(NULL);
    return describe(&model, locality);
}
