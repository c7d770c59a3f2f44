#include "bench/verify/verify.h"

#include "bench/verify/checker.h"
#include "bench/verify/failure.h"
#include "bench/verify/outside.h"

static void free_check(void *data) {
    sl_checker_answer_free(((sl_checker_job *)data)->answer);
    g_free(data);
}

static void clear_verdict(void *data) {
    sl_verification *verdict = data;
    g_free(verdict->reason);
    g_free(verdict->pattern_hex);
    g_free(verdict->text_hex);
    g_free(verdict->command);
}

static sl_verification verdict_on_unbuilt(const sl_variant *variant) {
    return (sl_verification){.variant = variant,
                             .status = SL_SKIPPED,
                             .broken = variant->code.state == SL_BROKEN,
                             .reason = g_strdup(variant->code.reason)};
}

static char *hex_or_null(const GString *bytes) {
    return bytes ? sl_hex_of(bytes->str, bytes->len) : NULL;
}

static sl_verification verdict_from(const sl_variant *variant, const sl_checker_answer *answer) {
    const sl_failure *failure = &answer->failure;
    sl_verification verdict = {.variant = variant,
                               .status = sl_failure_status(failure),
                               .searches = answer->searches,
                               .fault = failure->fault,
                               .pattern_hex = hex_or_null(failure->pattern),
                               .text_hex = hex_or_null(failure->text),
                               .command = sl_failure_command(failure, variant)};
    if (failure->fault != SL_NO_FAULT) {
        verdict.reason = sl_failure_reason(failure);
    } else if (answer->searches == 0) {
        verdict.status = SL_SKIPPED;
        verdict.reason =
            g_strdup(answer->objection ? answer->objection : "it declines every pattern");
    }
    return verdict;
}

GArray *sl_verify(sl_variant *const *variants, size_t count, uint64_t seed, bool ignore_case,
                  GError **error) {
    if (!sl_examine_outside(variants, count, error))
        return NULL;
    g_autoptr(GPtrArray) checks = g_ptr_array_new_with_free_func(free_check);
    g_autoptr(GHashTable) by_hash = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < count; i++) {
        const sl_code *code = &variants[i]->code;
        if (code->state != SL_BUILT || g_hash_table_contains(by_hash, code->hash))
            continue;
        /* A SMART file builds its tables again for every text. */
        const sl_checker_job check = {
            .variant = variants[i],
            .task = {.sweep = true,
                     .brief = variants[i]->source->origin == SL_ORIGIN_SMART,
                     .exact_case = !ignore_case,
                     .ignore_case = true,
                     .seed = seed}};
        g_ptr_array_add(checks, g_memdup2(&check, sizeof check));
        g_hash_table_insert(by_hash, code->hash, checks->pdata[checks->len - 1]);
    }
    if (!sl_run_checks("checking", checks, error))
        return NULL;

    GArray *verdicts = g_array_new(FALSE, FALSE, sizeof(sl_verification));
    g_array_set_clear_func(verdicts, clear_verdict);
    for (size_t i = 0; i < count; i++) {
        const sl_code *code = &variants[i]->code;
        const sl_checker_job *done =
            code->state == SL_BUILT ? g_hash_table_lookup(by_hash, code->hash) : NULL;
        const sl_verification verdict =
            done ? verdict_from(variants[i], done->answer) : verdict_on_unbuilt(variants[i]);
        g_array_append_val(verdicts, verdict);
    }
    return verdicts;
}
