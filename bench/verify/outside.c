/* What is done to outside code before it is timed, and to any code that has failed. */
#include "bench/verify/outside.h"

#include "bench/verify/checker.h"
#include "bench/verify/failure.h"
#include "system/quantity.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/outside/adapter.h"

#include <math.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define MOST_INPUT_BYTES ((size_t)64 << 20)
#define MOST_COMPARISONS 3e8 /* at worst: a search that was merely slow must not be redone */

static bool is_the_users(const sl_variant *variant) {
    return variant->code.state == SL_BUILT && !variant->model &&
           variant->source->origin != SL_ORIGIN_SKIPLOOP &&
           variant->source->origin != SL_ORIGIN_PEER;
}

static void note_the_form(sl_variant *variant) {
    const sl_kernel_source *source = variant->source;
    const sl_outside_call *call = sl_variant_call(variant);
    if (call && call->shape != SL_LIKE_FINDER && !call->counter)
        sl_variant_note(variant, "finds one match a call, and is called again one byte after it");
    if (call && call->shape == SL_LIKE_STRSTR)
        sl_variant_note(variant, "takes C strings, so it searches a copy that ends in a NUL");
    if (call && call->ignores_case && source->origin == SL_ORIGIN_MEMMEM)
        sl_variant_note(variant, "is taken to ignore case, because of its name");
    if (sl_source_is_binary(source))
        sl_variant_note(variant, "came as a binary, so it runs at one code offset, not four");
    if (source->origin == SL_ORIGIN_SMART && !source->has_timing_calls)
        sl_variant_note(variant,
                        "has no timing calls; as for any SMART file, the whole call is timed");
}

/* Checks that were made in this process, by machine code and task. */
static sl_checker_job *remembered_check(const sl_variant *variant, sl_checker_task task) {
    static GHashTable *known;
    if (!known)
        known = g_hash_table_new(g_str_hash, g_str_equal);
    g_autofree char *asked = sl_checker_task_to_json(&task);
    g_autofree char *key = g_strconcat(variant->code.hash, asked, NULL);
    sl_checker_job *check = g_hash_table_lookup(known, key);
    if (!check) {
        check = g_memdup2(&(sl_checker_job){.task = task}, sizeof *check);
        g_hash_table_insert(known, g_steal_pointer(&key), check);
    }
    check->variant = variant;
    return check;
}

/* Makes those of the checks that are not NULL, and have no answer yet. */
static bool complete(const char *doing, sl_checker_job *const *checks, size_t count,
                     GError **error) {
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (checks[i] && !checks[i]->answer && !g_ptr_array_find(waiting, checks[i], NULL))
            g_ptr_array_add(waiting, checks[i]);
    return sl_run_checks(doing, waiting, error);
}

static void note_assumptions(sl_variant *variant, const sl_checker_answer *answer) {
    for (char **note = answer->notes; note && *note; note++)
        sl_variant_note(variant, "%s", *note);
    if (variant->code.static_bytes == 0)
        return;
    /* SMART starts a process for each search, so a file may count on fresh variables. */
    variant->fresh_statics = answer->failure.needs_history;
    g_autofree char *size = sl_format_size(variant->code.static_bytes);
    sl_variant_note(variant, "keeps static tables (%s)%s", size,
                    variant->fresh_statics ? ", which are reset before each search, in its time"
                                           : "");
}

bool sl_examine_outside(sl_variant *const *variants, size_t count, GError **error) {
    g_autofree sl_checker_job **checks = g_new0(sl_checker_job *, count);
    for (size_t i = 0; i < count; i++) {
        sl_variant *variant = variants[i];
        if (!is_the_users(variant))
            continue;
        note_the_form(variant);
        const sl_checker_task task = {.assumptions = true,
                                      .exact_case = true,
                                      .sweep = variant->code.static_bytes > 0,
                                      .brief = true};
        if (variant->source->origin == SL_ORIGIN_SMART && !variant->fresh_statics)
            checks[i] = remembered_check(variant, task);
    }
    if (!complete("examining SMART files", checks, count, error))
        return false;
    g_autoptr(GPtrArray) changed = g_ptr_array_new();
    for (size_t i = 0; i < count; i++) {
        if (checks[i])
            note_assumptions(variants[i], checks[i]->answer);
        if (checks[i] && variants[i]->fresh_statics) {
            sl_code_clear(&variants[i]->code);
            g_ptr_array_add(changed, variants[i]);
        }
    }
    return sl_build((sl_variant **)changed->pdata, changed->len, INFINITY, error);
}

static sl_checker_task brief_task(const sl_workload *workload) {
    sl_checker_task task = {.sweep = true,
                            .brief = true,
                            .exact_case = !workload->hints.ignore_case,
                            .ignore_case = workload->hints.ignore_case,
                            .shortest = UINT32_MAX,
                            .longest = 1};
    for (guint i = 0; i < workload->jobs->len; i++) {
        const size_t m = g_array_index(workload->jobs, sl_job, i).pattern.bytes;
        task.shortest = MIN(task.shortest, m);
        task.longest = MAX(task.longest, m);
    }
    return task;
}

/* SMART's own tool never checks a count, so many of its files miss a corner that few texts have,
 * such as a pattern that ends in NUL. Their speed on other texts is still worth knowing. */
static bool is_tolerated(const sl_variant *variant, const sl_checker_job *check) {
    return check && variant->source->origin == SL_ORIGIN_SMART &&
           check->answer->failure.fault == SL_MISCOUNT;
}

bool sl_screen_outside(const sl_variant *const *variants, size_t count, const sl_workload *workload,
                       sl_screening *results, GError **error) {
    static const char doing[] = "checking under guard pages";
    sl_checker_task task = brief_task(workload);
    g_autofree sl_checker_job **checks = g_new0(sl_checker_job *, count);
    for (size_t i = 0; i < count; i++)
        checks[i] = is_the_users(variants[i]) ? remembered_check(variants[i], task) : NULL;
    if (!complete(doing, checks, count, error))
        return false;

    /* A check stops at its first fault, and a worse one may lie behind a miscount. */
    task.any_count = true;
    g_autofree sl_checker_job **rest = g_new0(sl_checker_job *, count);
    for (size_t i = 0; i < count; i++)
        rest[i] = is_tolerated(variants[i], checks[i]) ? remembered_check(variants[i], task) : NULL;
    if (!complete(doing, rest, count, error))
        return false;

    for (size_t i = 0; i < count; i++) {
        const bool tolerated = rest[i] && rest[i]->answer->failure.fault == SL_NO_FAULT;
        const sl_checker_job *check = rest[i] && !tolerated ? rest[i] : checks[i];
        const sl_failure *failure = check ? &check->answer->failure : NULL;
        results[i] = (sl_screening){.status = SL_OK};
        if (failure && failure->fault != SL_NO_FAULT)
            results[i] = (sl_screening){tolerated ? SL_OK : sl_failure_status(failure),
                                        sl_failure_reason(failure)};
    }
    return true;
}

static void append_span(GByteArray *inputs, GBytes *bytes, sl_span span) {
    g_byte_array_append(inputs, (const uint8_t *)g_bytes_get_data(bytes, NULL) + span.at,
                        (guint)span.bytes);
}

/* The workload's first searches, in the checker's format. */
static GByteArray *inputs_of(const sl_workload *workload) {
    GByteArray *inputs = g_byte_array_new();
    double comparisons = 0;
    for (guint i = 0; i < workload->jobs->len; i++) {
        const sl_job *job = &g_array_index(workload->jobs, sl_job, i);
        for (uint64_t s = job->first_span; s < job->first_span + job->span_count; s++) {
            const sl_span text = g_array_index(workload->spans, sl_span, s);
            const uint64_t lengths[] = {job->pattern.bytes, text.bytes};
            comparisons += (double)lengths[0] * (double)lengths[1];
            if (inputs->len + lengths[0] + lengths[1] > MOST_INPUT_BYTES ||
                comparisons > MOST_COMPARISONS)
                return inputs;
            g_byte_array_append(inputs, (const uint8_t *)lengths, sizeof lengths);
            append_span(inputs, workload->patterns, job->pattern);
            append_span(inputs, workload->text, text);
        }
    }
    return inputs;
}

char *sl_smallest_failure(const sl_variant *variant, const sl_workload *workload) {
    if (variant->code.state != SL_BUILT || variant->model)
        return NULL;
    sl_checker_task task = brief_task(workload);
    g_autoptr(GByteArray) inputs = inputs_of(workload);
    const int file = memfd_create("inputs", MFD_CLOEXEC);
    if (file >= 0 && write(file, inputs->data, inputs->len) == (ssize_t)inputs->len)
        task.inputs = file;
    /* The failure stands, whether or not the checker can make it smaller. */
    g_autoptr(sl_checker_answer) answer = sl_run_checker(variant, task, NULL);
    if (file >= 0)
        close(file);
    return answer && answer->failure.fault != SL_NO_FAULT ? sl_failure_reason(&answer->failure)
                                                          : NULL;
}
