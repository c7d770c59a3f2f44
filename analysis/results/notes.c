#include "analysis/results/notes.h"

#include "system/lists.h"
#include "system/quantity.h"
#include "toolchain/amalgam/plan.h"

#include <math.h>
#include <string.h>

static int64_t row_id_at(const json_t *json, const char *key) {
    const json_t *id = json_object_get(json, key);
    return json_is_integer(id) ? json_integer_value(id) : SL_NO_ROW;
}

static sl_estimate estimate_at(const json_t *json, const char *key) {
    return sl_estimate_from_json(json_object_get(json, key));
}

static const sl_workload_info *workload_of(const sl_run *run, const sl_tuned_case *one) {
    return run->workloads->pdata[one->workload_id];
}

/* Older results do not name it. */
static sl_public_call function_named(const char *name, const sl_workload_info *workload) {
    for (sl_public_call call = 0; name && call < SL_CALLS; call++)
        if (strcmp(name, sl_call_names[call]) == 0)
            return call;
    return workload->ignore_case        ? SL_CALL_MEMCASEMEM
           : workload->mode == SL_COUNT ? SL_CALL_COUNT
                                        : SL_CALL_MEMMEM;
}

static sl_tuned_case read_case(const json_t *json) {
    return (sl_tuned_case){
        .workload_id = (uint32_t)row_id_at(json, "workload_id"),
        .weight = sl_json_number_at(json, "weight"),
        .choice = sl_json_string_at(json, "choice"),
        .best = sl_json_string_at(json, "best"),
        .gbps = sl_json_number_at(json, "gbps"),
        .call_ns = sl_json_number_at(json, "call_ns"),
        .libc_call_ns = sl_json_number_at(json, "libc_call_ns"),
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
    sl_export_plan plan;
    if (!sl_read_plan(json_object_get(run->notes, "tuning"), &plan, NULL))
        plan = (sl_export_plan){.prefix = SL_USUAL_PREFIX};
    *result = (sl_tuning_result){.prefix = plan.prefix,
                                 .calls = sl_planned_calls(&plan),
                                 .only_libc = sl_only_calls_libc(&plan),
                                 .saving_ns = estimate_at(answer, "saving_ns"),
                                 .run_ns = sl_json_number_at(answer, "run_ns"),
                                 .timed = !json_is_false(json_object_get(answer, "timed")),
                                 .caveat = sl_json_string_at(answer, "caveat"),
                                 .speedup = estimate_at(answer, "speedup"),
                                 .regret = estimate_at(answer, "regret"),
                                 .cases = g_array_new(FALSE, FALSE, sizeof(sl_tuned_case))};
    const json_t *cases = json_object_get(answer, "cells");
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const json_t *json = json_array_get(cases, i);
        sl_tuned_case one = read_case(json);
        if (one.workload_id >= run->workloads->len)
            continue;
        one.function = function_named(sl_json_string_at(json, "function"), workload_of(run, &one));
        g_array_append_val(result->cases, one);
    }
    return answer != NULL;
}

void sl_tuning_result_clear(sl_tuning_result *result) {
    g_clear_pointer(&result->cases, g_array_unref);
}

/* The functions that were timed, each after `lead`: tuned.c's, or those of libc that they replace.
 */
static char *timed_functions(const sl_tuning_result *result, const char *lead, bool of_libc,
                             size_t *count) {
    sl_call_set timed = {0};
    for (guint i = 0; i < result->cases->len; i++) {
        const sl_public_call call = g_array_index(result->cases, sl_tuned_case, i).function;
        timed.has[!of_libc || sl_libc_has(call) ? call
                  : call == SL_CALL_MEMCASEMEM  ? SL_CALL_STRCASESTR
                                                : SL_CALL_MEMMEM] = true;
    }
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (size_t call = 0; call < SL_CALLS; call++)
        if (timed.has[call])
            g_ptr_array_add(names, g_strconcat(lead, sl_call_names[call], NULL));
    *count = names->len;
    return sl_list_in_words(names);
}

static const sl_workload_info *first_workload(const sl_run *run, const sl_tuning_result *result) {
    static const sl_workload_info none = {.mode = SL_FIRST};
    return result->cases->len > 0 ? workload_of(run, (const sl_tuned_case *)result->cases->data)
                                  : &none;
}

char *sl_tuning_subject(const sl_run *run, const sl_tuning_result *result) {
    static const char *const deeds[][2] = {[SL_COUNT] = {"count", "matches"},
                                           [SL_FIRST] = {"find", "the first match"},
                                           [SL_ALL] = {"visit", "every match"}};
    const sl_workload_info *workload = first_workload(run, result);
    size_t count;
    g_autofree char *lead = g_strconcat(result->prefix, "_", NULL);
    g_autofree char *names = timed_functions(result, lead, false, &count);
    const bool is_loop =
        workload->mode == SL_ALL || (workload->mode == SL_COUNT && workload->ignore_case);
    const char *ending = count == 1 && result->timed ? "s" : "";
    g_autofree char *who = g_strconcat(!result->timed ? "The kernels chosen for "
                                       : is_loop      ? "A loop of "
                                                      : "",
                                       names, NULL);
    if (workload->needle)
        return g_strdup_printf("%s make%s the recorded calls of %s", who, ending, workload->text);
    return g_strdup_printf("%s %s%s %s%s", who, deeds[workload->mode][0], ending,
                           deeds[workload->mode][1], workload->lines ? " in a line" : "");
}

char *sl_tuning_rival(const sl_run *run, const sl_tuning_result *result) {
    size_t count;
    g_autofree char *names = timed_functions(result, "", true, &count);
    return g_strconcat(first_workload(run, result)->mode == SL_FIRST ? "" : "a loop of ", "libc's ",
                       names, NULL);
}

char *sl_describe_gain(const sl_run *run, const sl_tuning_result *result) {
    const sl_estimate gain = result->speedup;
    if (result->only_libc)
        return g_strdup("none: libc was faster, so this file only passes the calls on to it");
    if (!result->timed || isnan(gain.value))
        return NULL;
    g_autofree char *subject = sl_tuning_subject(run, result),
                    *rival = sl_tuning_rival(run, result);
    g_autofree char *interval = g_strdup_printf(" (95%%: %.2f to %.2f)", gain.low, gain.high);
    return g_strdup_printf("%s %.2f times as fast as %s%s%s", subject, gain.value, rival,
                           gain.low < gain.high ? interval : "",
                           result->caveat ? "" : ", on data that took no part in the choice");
}

char *sl_describe_saving(const sl_run *run, const sl_tuning_result *result) {
    const double saving = result->saving_ns.value;
    if (isnan(saving) || result->only_libc)
        return NULL;
    const char *program = first_workload(run, result)->text;
    g_autofree char *whole = sl_format_ns(result->run_ns);
    if (saving < 0.01 * result->run_ns || result->saving_ns.low <= 0)
        return g_strdup_printf("The replay predicts no clear saving for %s, which ran for %s.",
                               program, whole);
    g_autofree char *value = sl_format_ns(saving);
    g_autofree char *speed =
        g_strdup_printf(", and so run %.2fx as fast", result->run_ns / (result->run_ns - saving));
    /* Beyond that, the errors of the two times swamp what is left of the run. */
    return g_strdup_printf("The replay predicts that %s would save %s of its %s%s.", program, value,
                           whole, saving < 0.9 * result->run_ns ? speed : "");
}

static json_t *row_id_json(int64_t id) {
    return id == SL_NO_ROW ? json_null() : json_integer(id);
}

static json_t *case_json(const sl_tuned_case *one, const sl_workload_info *workload) {
    return json_pack(
        "{ss ss? so so sI ss sI sI ss sf ss? so so so so ss? so so so}", "function",
        sl_call_names[one->function], "pattern", workload->needle, "call_ns",
        sl_json_number(one->call_ns), "libc_call_ns", sl_json_number(one->libc_call_ns),
        "workload_id", (json_int_t)one->workload_id, "text", workload->text, "length",
        (json_int_t)workload->length, "text_bytes", (json_int_t)workload->text_bytes, "mode",
        sl_mode_words[workload->mode], "weight", one->weight, "choice", one->choice, "choice_row",
        row_id_json(one->choice_row), "tuned_row", row_id_json(one->tuned_row), "gbps",
        sl_json_number(one->gbps), "speedup", sl_estimate_json(one->speedup), "best", one->best,
        "regret", sl_estimate_json(one->regret), "counted_row", row_id_json(one->counted_row),
        "counted_baseline_row", row_id_json(one->counted_baseline_row));
}

json_t *sl_tuning_result_json(const sl_tuning_result *result, const sl_run *run) {
    json_t *cases = json_array();
    for (guint i = 0; i < result->cases->len; i++) {
        const sl_tuned_case *one = &g_array_index(result->cases, sl_tuned_case, i);
        json_array_append_new(cases, case_json(one, workload_of(run, one)));
    }
    return json_pack("{so so sb so so so so}", "saving_ns", sl_estimate_json(result->saving_ns),
                     "run_ns", sl_json_number(result->run_ns), "timed", result->timed, "caveat",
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
