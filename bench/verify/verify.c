#include "bench/verify/verify.h"

#include "bench/verify/checker.h"
#include "bench/verify/failure.h"
#include "bench/verify/outside.h"
#include "system/parallel.h"

typedef struct {
    const sl_variant *variant;
    json_t *answer;
    GError *error;
} check;

typedef struct {
    GPtrArray *checks; /* one for each distinct code */
    uint64_t seed;
} checking;

static void free_check(void *data) {
    check *check = data;
    json_decref(check->answer);
    g_clear_error(&check->error);
    g_free(check);
}

static void run_check(size_t index, void *data) {
    const checking *checking = data;
    check *check = checking->checks->pdata[index];
    /* A SMART file builds its tables again for every text. */
    const bool brief = check->variant->source->origin == SL_ORIGIN_SMART;
    check->answer = sl_run_checker(
        check->variant,
        json_pack("{sb sb sI}", "sweep", true, "brief", brief, "seed", (json_int_t)checking->seed),
        &check->error);
}

static json_t *describe_failure(const json_t *failure, const sl_variant *variant) {
    g_autofree char *command = sl_failure_command(failure, variant);
    return json_pack("{sO sO? sO? so}", "fault", json_object_get(failure, "fault"), "pattern_hex",
                     json_object_get(failure, "pattern_hex"), "text_hex",
                     json_object_get(failure, "text_hex"), "command", sl_json_text(command));
}

static json_t *verdict_on(const sl_variant *variant, const json_t *answer) {
    const json_t *failure = json_object_get(answer, "failure");
    const json_int_t searches = json_integer_value(json_object_get(answer, "searches"));
    const char *status = variant->code.state == SL_BROKEN ? "broken" : "skipped";
    g_autofree char *reason = g_strdup(variant->code.reason);
    if (json_is_object(failure)) {
        status = sl_status_name(sl_failure_status(failure));
        reason = sl_failure_reason(failure);
    } else if (searches > 0) {
        status = "ok";
    } else if (answer) {
        reason = g_strdup("it declines every pattern");
    }
    json_t *verdict = sl_variant_describe(variant);
    json_object_update_new(
        verdict,
        json_pack("{ss so sI so}", "status", status, "reason", sl_json_text(reason), "searches",
                  searches, "failure",
                  json_is_object(failure) ? describe_failure(failure, variant) : json_null()));
    return verdict;
}

json_t *sl_verify(sl_variant *const *variants, size_t count, uint64_t seed, GError **error) {
    if (!sl_examine_outside(variants, count, error))
        return NULL;
    g_autoptr(GPtrArray) checks = g_ptr_array_new_with_free_func(free_check);
    g_autoptr(GHashTable) by_hash = g_hash_table_new(g_str_hash, g_str_equal);
    for (size_t i = 0; i < count; i++) {
        const sl_code *code = &variants[i]->code;
        if (code->state != SL_BUILT || g_hash_table_contains(by_hash, code->hash))
            continue;
        check *added = g_memdup2(&(check){.variant = variants[i]}, sizeof *added);
        g_ptr_array_add(checks, added);
        g_hash_table_insert(by_hash, code->hash, added);
    }
    sl_in_parallel("checking", checks->len, run_check, &(checking){checks, seed});

    g_autoptr(json_t) verdicts = json_array();
    for (size_t i = 0; i < count; i++) {
        const sl_code *code = &variants[i]->code;
        check *done = code->state == SL_BUILT ? g_hash_table_lookup(by_hash, code->hash) : NULL;
        if (done && done->error) {
            g_propagate_error(error, g_steal_pointer(&done->error));
            return NULL;
        }
        json_array_append_new(verdicts, verdict_on(variants[i], done ? done->answer : NULL));
    }
    return g_steal_pointer(&verdicts);
}
