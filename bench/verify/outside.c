/* What is done to outside code before it is timed, and to any code that has failed. */
#include "bench/verify/outside.h"

#include "bench/verify/checker.h"
#include "bench/verify/failure.h"
#include "system/parallel.h"
#include "system/quantity.h"
#include "toolchain/build/build.h"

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
    if (source->origin == SL_ORIGIN_MEMMEM)
        sl_variant_note(variant, "finds one match a call, and is called again one byte after it");
    if (sl_source_is_binary(source))
        sl_variant_note(variant, "came as a binary, so it runs at one code offset, not four");
    if (source->origin == SL_ORIGIN_SMART && !source->has_timing_calls)
        sl_variant_note(variant,
                        "has no timing calls; as for any SMART file, the whole call is timed");
}

static void probe_one(size_t index, void *data) {
    sl_variant *variant = ((GPtrArray *)data)->pdata[index];
    const bool has_statics = variant->code.static_bytes > 0;
    g_autoptr(json_t) answer = sl_run_checker(
        variant, json_pack("{sb sb sb}", "assumptions", true, "sweep", has_statics, "brief", true),
        NULL);
    const json_t *notes = json_object_get(answer, "notes");
    for (size_t i = 0; i < json_array_size(notes); i++)
        sl_variant_note(variant, "%s", json_string_value(json_array_get(notes, i)));
    if (!has_statics || variant->fresh_statics)
        return;
    /* SMART starts a process for each search, so a file may count on fresh variables. */
    variant->fresh_statics =
        json_is_false(json_object_get(json_object_get(answer, "failure"), "alone"));
    g_autofree char *size = sl_format_size(variant->code.static_bytes);
    sl_variant_note(variant, "keeps static tables (%s)%s", size,
                    variant->fresh_statics ? ", which are reset before each search, in its time"
                                           : "");
    if (variant->fresh_statics)
        sl_code_clear(&variant->code);
}

bool sl_examine_outside(sl_variant *const *variants, size_t count, GError **error) {
    g_autoptr(GPtrArray) smart = g_ptr_array_new();
    for (size_t i = 0; i < count; i++) {
        if (!is_the_users(variants[i]) || variants[i]->examined)
            continue;
        variants[i]->examined = true;
        note_the_form(variants[i]);
        if (variants[i]->source->origin == SL_ORIGIN_SMART)
            g_ptr_array_add(smart, variants[i]);
    }
    sl_in_parallel("probing", smart->len, probe_one, smart);
    return sl_build((sl_variant **)smart->pdata, smart->len, INFINITY, error);
}

static json_t *brief_task(const sl_workload *workload) {
    uint64_t shortest = UINT32_MAX;
    uint64_t longest = 1;
    for (guint i = 0; i < workload->jobs->len; i++) {
        shortest = MIN(shortest, g_array_index(workload->jobs, sl_job, i).pattern.bytes);
        longest = MAX(longest, g_array_index(workload->jobs, sl_job, i).pattern.bytes);
    }
    return json_pack("{sb sb sI sI}", "sweep", true, "brief", true, "shortest",
                     (json_int_t)shortest, "longest", (json_int_t)longest);
}

typedef struct {
    const sl_variant *variant;
    json_t *task, *answer;
} screening;

static void screen_one(size_t index, void *data) {
    screening *one = ((GPtrArray *)data)->pdata[index];
    one->answer = sl_run_checker(one->variant, g_steal_pointer(&one->task), NULL);
}

/* One for each code and range of lengths. A new one is added to `waiting`. */
static screening *screening_of(const sl_variant *variant, const sl_workload *workload,
                               GPtrArray *waiting) {
    static GHashTable *known;
    if (!known)
        known = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(json_t) task = brief_task(workload);
    g_autofree char *key =
        g_strdup_printf("%s %.0f-%.0f", variant->code.hash, sl_json_number_at(task, "shortest"),
                        sl_json_number_at(task, "longest"));
    screening *one = g_hash_table_lookup(known, key);
    if (!one) {
        one = g_memdup2(&(screening){variant, g_steal_pointer(&task), NULL}, sizeof *one);
        g_hash_table_insert(known, g_steal_pointer(&key), one);
        g_ptr_array_add(waiting, one);
    }
    return one;
}

void sl_screen_ahead(const sl_variant *const *variants, size_t count, const sl_workload *workload) {
    g_autoptr(GPtrArray) waiting = g_ptr_array_new();
    for (size_t i = 0; i < count; i++)
        if (is_the_users(variants[i]))
            screening_of(variants[i], workload, waiting);
    sl_in_parallel("checking under guard pages", waiting->len, screen_one, waiting);
}

sl_status sl_screen(const sl_variant *variant, const sl_workload *workload, char **reason) {
    if (!is_the_users(variant))
        return SL_OK;
    sl_screen_ahead(&variant, 1, workload);
    const json_t *failure =
        json_object_get(screening_of(variant, workload, NULL)->answer, "failure");
    if (!json_is_object(failure))
        return SL_OK;
    *reason = sl_failure_reason(failure);
    return sl_failure_status(failure);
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
    json_t *task = brief_task(workload);
    g_autoptr(GByteArray) inputs = inputs_of(workload);
    const int file = memfd_create("inputs", MFD_CLOEXEC);
    if (file >= 0 && write(file, inputs->data, inputs->len) == (ssize_t)inputs->len)
        json_object_set_new(task, "inputs", json_integer(file));
    g_autoptr(json_t) answer = sl_run_checker(variant, task, NULL);
    if (file >= 0)
        close(file);
    const json_t *failure = json_object_get(answer, "failure");
    return json_is_object(failure) ? sl_failure_reason(failure) : NULL;
}
