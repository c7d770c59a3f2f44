#include "bench/workload/recorded.h"

#include "bench/input/limits.h"

/* A job is a run of calls: enough of them to cut a pass into samples, or into halves. */
enum { MOST_JOBS = 64, CALL_COST_BYTES = 64 };

/* How much text memmem gets after its match, at most. Searches choose their method by the text's
 * length, and none tells longer texts than this apart. */
#define MOST_UNSEARCHED_BYTES (128 * SL_KIB)

static const sl_sampled_call *call_at(const GArray *calls, size_t index) {
    return &g_array_index(calls, sl_sampled_call, index);
}

static uint64_t searched_bytes(const GArray *calls) {
    uint64_t bytes = 0;
    for (guint i = 0; i < calls->len; i++)
        bytes += call_at(calls, i)->searched;
    return bytes;
}

static double rough_cost(const GArray *calls) {
    return (double)(searched_bytes(calls) + (uint64_t)calls->len * CALL_COST_BYTES);
}

/* Where one of the runs starts, when `calls` are cut into as many as there can be jobs. */
static guint run_start(const GArray *calls, size_t run) {
    return (guint)(run * calls->len / MIN(calls->len, MOST_JOBS));
}

static GArray *part_of(GArray *sample, sl_sample_part part) {
    if (part == SL_WHOLE_SAMPLE || sample->len < 2)
        return g_array_ref(sample);
    GArray *half = g_array_new(FALSE, FALSE, sizeof(sl_sampled_call));
    for (size_t run = part == SL_HELD_OUT_HALF; run < MIN(sample->len, MOST_JOBS); run += 2)
        g_array_append_vals(half, call_at(sample, run_start(sample, run)),
                            run_start(sample, run + 1) - run_start(sample, run));
    return half;
}

static int by_start(const void *left, const void *right) {
    const uint64_t a = (*(const sl_span *const *)left)->at;
    const uint64_t b = (*(const sl_span *const *)right)->at;
    return (a > b) - (a < b);
}

/* Copies only what `spans` cover, and `after` bytes more of each, and moves them to the copy.
 * Spans that shared bytes still do. */
static GByteArray *gather(GBytes *texts, GArray *spans, size_t after) {
    g_autoptr(GPtrArray) sorted = g_ptr_array_sized_new(spans->len);
    for (guint i = 0; i < spans->len; i++)
        g_ptr_array_add(sorted, &g_array_index(spans, sl_span, i));
    g_ptr_array_sort(sorted, by_start);
    const uint8_t *bytes = g_bytes_get_data(texts, NULL);
    GByteArray *copy = g_byte_array_new();
    uint64_t copied_to = 0;
    for (guint i = 0; i < sorted->len; i++) {
        sl_span *span = sorted->pdata[i];
        const uint64_t from = MAX(copied_to, span->at);
        copied_to = MAX(from, span->at + span->bytes + after);
        if (copied_to > from)
            g_byte_array_append(copy, bytes + from, (guint)(copied_to - from));
        span->at = copy->len - (copied_to - span->at);
    }
    return copy;
}

/* What followed a match was not kept. Other recorded text takes its place. */
static void lengthen(GArray *spans, const GArray *calls, GByteArray *text) {
    const guint kept = text->len;
    for (guint i = 0; kept > 0 && i < spans->len; i++) {
        sl_span *span = &g_array_index(spans, sl_span, i);
        const sl_sampled_call *call = call_at(calls, i);
        if (call->found)
            span->bytes = CLAMP(call->given, span->bytes, span->bytes + MOST_UNSEARCHED_BYTES);
        while (text->len < span->at + span->bytes) {
            const uint8_t byte = text->data[text->len - kept];
            g_byte_array_append(text, &byte, 1);
        }
    }
}

static void add_jobs(sl_workload *workload, GBytes *needle, const GArray *calls) {
    size_t m = 0;
    const uint8_t *pattern = g_bytes_get_data(needle, &m);
    GByteArray *terminated = g_byte_array_append(g_byte_array_new(), pattern, (guint)m);
    g_bytes_unref(workload->patterns);
    workload->patterns =
        g_byte_array_free_to_bytes(g_byte_array_append(terminated, (const uint8_t *)"", 1));
    for (size_t run = 0; run < MIN(calls->len, MOST_JOBS); run++) {
        const guint first = run_start(calls, run);
        const sl_job job = {{0, m}, first, run_start(calls, run + 1) - first};
        g_array_append_val(workload->jobs, job);
    }
}

/* The NULs between C strings are never searched. */
static void forget_nuls(float frequency[256]) {
    const float rest = 1 - frequency[0];
    frequency[0] = 0;
    for (size_t c = 1; c < 256 && rest > 0; c++)
        frequency[c] /= rest;
}

static sl_workload *replay(const sl_recording *recording, const sl_needle *needle,
                           const sl_conditions *conditions, sl_sample_part part) {
    const bool c_strings = needle->function != SL_MEMMEM;
    g_autoptr(GArray) calls = part_of(needle->sample, part);
    GArray *spans = g_array_sized_new(FALSE, FALSE, sizeof(sl_span), calls->len);
    for (guint i = 0; i < calls->len; i++)
        g_array_append_vals(spans, &call_at(calls, i)->text, 1);
    GByteArray *gathered = gather(recording->texts, spans, c_strings);
    if (!c_strings)
        lengthen(spans, calls, gathered);
    g_autoptr(GBytes) text = g_byte_array_free_to_bytes(gathered);

    sl_workload *workload = sl_workload_under(recording->program, text, conditions);
    g_array_unref(workload->spans);
    workload->spans = spans;
    add_jobs(workload, needle->pattern, calls);
    workload->mode = SL_FIRST;
    workload->hints.ignore_case = needle->function == SL_STRCASESTR;
    if (c_strings)
        forget_nuls(workload->hints.frequency);
    const double run_ns = sl_recording_run_ns(recording);
    workload->recorded = (sl_recorded_calls){.calls = needle->calls,
                                             .function = needle->function,
                                             .weight = needle->weight * rough_cost(needle->sample) /
                                                       rough_cost(calls),
                                             .libc_ns = needle->libc_ns,
                                             .run_ns = run_ns,
                                             .searched = searched_bytes(calls),
                                             .whole = calls == needle->sample};
    return workload;
}

GPtrArray *sl_recorded_workloads(const sl_recording *recording, const sl_conditions *conditions,
                                 sl_sample_part part, size_t most, GError **error) {
    g_autoptr(GPtrArray) workloads =
        g_ptr_array_new_with_free_func((GDestroyNotify)sl_workload_free);
    double libc_ns = 0;
    for (guint i = 0; i < recording->needles->len; i++) {
        const sl_needle *needle = &g_array_index(recording->needles, sl_needle, i);
        libc_ns += needle->libc_ns;
        if (workloads->len < most && needle->sample->len > 0 && needle->calls > 0 &&
            needle->weight > 0 && g_bytes_get_size(needle->pattern) > 0)
            g_ptr_array_add(workloads, replay(recording, needle, conditions, part));
    }
    for (guint i = 0; i < workloads->len; i++) {
        sl_recorded_calls *recorded = &((sl_workload *)workloads->pdata[i])->recorded;
        recorded->all_needles = recording->needles->len;
        recorded->all_libc_ns = libc_ns;
    }
    if (workloads->len > 0)
        return g_steal_pointer(&workloads);
    sl_fail(error, SL_EXIT_BAD_INPUT, "the recording of %s holds no call to replay",
            recording->program);
    return NULL;
}
