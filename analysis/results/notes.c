#include "analysis/results/notes.h"

static int64_t row_id_at(const json_t *json, const char *key) {
    const json_t *id = json_object_get(json, key);
    return json_is_integer(id) ? json_integer_value(id) : SL_NO_ROW;
}

static sl_estimate estimate_at(const json_t *json, const char *key) {
    return sl_estimate_from_json(json_object_get(json, key));
}

static sl_tuned_case read_case(const json_t *json) {
    return (sl_tuned_case){
        .workload_id = (uint32_t)row_id_at(json, "workload_id"),
        .weight = sl_json_number_at(json, "weight"),
        .choice = sl_json_string_at(json, "choice"),
        .best = sl_json_string_at(json, "best"),
        .gbps = sl_json_number_at(json, "gbps"),
        .speedup = estimate_at(json, "speedup"),
        .regret = estimate_at(json, "regret"),
        .choice_row = row_id_at(json, "choice_row"),
        .tuned_row = row_id_at(json, "tuned_row"),
        .counted_row = row_id_at(json, "counted_row"),
        .counted_baseline_row = row_id_at(json, "counted_baseline_row"),
    };
}

bool sl_run_tuning_result(const sl_run *run, sl_tuning_result *result) {
    const json_t *answer = json_object_get(run->notes, "answer");
    *result = (sl_tuning_result){.timed = !json_is_false(json_object_get(answer, "timed")),
                                 .caveat = sl_json_string_at(answer, "caveat"),
                                 .speedup = estimate_at(answer, "speedup"),
                                 .regret = estimate_at(answer, "regret"),
                                 .cases = g_array_new(FALSE, FALSE, sizeof(sl_tuned_case))};
    const json_t *cases = json_object_get(answer, "cells");
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const sl_tuned_case one = read_case(json_array_get(cases, i));
        if (one.workload_id < run->workloads->len)
            g_array_append_val(result->cases, one);
    }
    return answer != NULL;
}

void sl_tuning_result_clear(sl_tuning_result *result) {
    g_clear_pointer(&result->cases, g_array_unref);
}

static json_t *row_id_json(int64_t id) {
    return id == SL_NO_ROW ? json_null() : json_integer(id);
}

static json_t *case_json(const sl_tuned_case *one, const sl_workload_info *workload) {
    return json_pack("{sI ss sI sI ss sf ss? so so so so ss? so so so}", "workload_id",
                     (json_int_t)one->workload_id, "text", workload->text, "length",
                     (json_int_t)workload->length, "text_bytes", (json_int_t)workload->text_bytes,
                     "mode", sl_mode_words[workload->mode], "weight", one->weight, "choice",
                     one->choice, "choice_row", row_id_json(one->choice_row), "tuned_row",
                     row_id_json(one->tuned_row), "gbps", sl_json_number(one->gbps), "speedup",
                     sl_estimate_json(one->speedup), "best", one->best, "regret",
                     sl_estimate_json(one->regret), "counted_row", row_id_json(one->counted_row),
                     "counted_baseline_row", row_id_json(one->counted_baseline_row));
}

json_t *sl_tuning_result_json(const sl_tuning_result *result, const sl_run *run) {
    json_t *cases = json_array();
    for (guint i = 0; i < result->cases->len; i++) {
        const sl_tuned_case *one = &g_array_index(result->cases, sl_tuned_case, i);
        json_array_append_new(cases, case_json(one, run->workloads->pdata[one->workload_id]));
    }
    return json_pack("{sb so so so so}", "timed", result->timed, "caveat",
                     sl_json_text(result->caveat), "speedup", sl_estimate_json(result->speedup),
                     "regret", sl_estimate_json(result->regret), "cells", cases);
}

GPtrArray *sl_run_sentences(const sl_run *run, const char *name) {
    GPtrArray *sentences = g_ptr_array_new();
    const json_t *list = json_object_get(run->notes, name);
    for (size_t i = 0; json_is_string(json_array_get(list, i)); i++)
        g_ptr_array_add(sentences, (void *)json_string_value(json_array_get(list, i)));
    return sentences;
}
