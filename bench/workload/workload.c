#include "bench/workload/workload.h"

#include "bench/input/limits.h"
#include "bench/text/text.h"
#include "kernels/library/letters.h"

#include <inttypes.h>
#include <xxhash.h>

const char *const sl_mode_words[] = {"count", "first", "all", NULL};
const char *const sl_prepare_words[] = {"each", "once", NULL};
const char *const sl_cache_words[] = {"warm", "cold", "cold-text", "cold-tables", NULL};

sl_workload *sl_workload_new(const char *name, GBytes *text) {
    sl_workload *workload = g_new(sl_workload, 1);
    *workload = (sl_workload){
        .name = g_strdup(name),
        .text = g_bytes_ref(text),
        .patterns = g_bytes_new(NULL, 0),
        .spans = g_array_new(FALSE, FALSE, sizeof(sl_span)),
        .jobs = g_array_new(FALSE, FALSE, sizeof(sl_job)),
        .sets = 1,
        .seed = 1,
        .hints.wildcard = -1,
    };
    sl_count_frequencies(text, workload->hints.frequency);
    return workload;
}

void sl_workload_add_job(sl_workload *workload, const void *pattern, size_t m, size_t first_span,
                         size_t span_count) {
    GByteArray *patterns = g_bytes_unref_to_array(workload->patterns);
    const sl_job job = {{patterns->len, m}, first_span, span_count};
    g_array_append_val(workload->jobs, job);
    workload->patterns =
        g_byte_array_free_to_bytes(g_byte_array_append(patterns, pattern, (guint)m));
}

size_t sl_workload_searches(const sl_workload *workload) {
    size_t searches = 0;
    for (size_t i = 0; i < workload->jobs->len / workload->sets; i++)
        searches += g_array_index(workload->jobs, sl_job, i).span_count;
    return searches;
}

void sl_workload_free(sl_workload *workload) {
    if (!workload)
        return;
    g_free(workload->name);
    g_free(workload->note);
    g_free(workload->purpose);
    g_bytes_unref(workload->text);
    g_bytes_unref(workload->patterns);
    g_array_unref(workload->spans);
    g_array_unref(workload->jobs);
    g_free(workload);
}

static uint64_t job_bytes(const sl_workload *workload, size_t index) {
    const sl_job *job = &g_array_index(workload->jobs, sl_job, index);
    uint64_t bytes = 0;
    for (uint64_t i = 0; i < job->span_count; i++)
        bytes += g_array_index(workload->spans, sl_span, job->first_span + i).bytes;
    return bytes;
}

static bool is_repeated(const sl_workload *workload) {
    if (workload->period > 0 && workload->period < SL_ROTATION_BYTES)
        return true;
    /* Samples of calls stop short of a whole rotation. From a quarter, little is learnt. */
    if (workload->recorded.calls > 0)
        return workload->recorded.searched < SL_ROTATION_BYTES / 4;
    uint64_t bytes = 0;
    for (guint i = 0; i < workload->jobs->len && bytes < SL_ROTATION_BYTES; i++)
        bytes += job_bytes(workload, i);
    return !sl_rotation_is_long_enough(bytes, workload->jobs->len, &workload->environment);
}

static uint64_t hash_bytes(GBytes *bytes, uint64_t seed) {
    return XXH3_64bits_withSeed(g_bytes_get_data(bytes, NULL), g_bytes_get_size(bytes), seed);
}

static uint64_t hash_text(const sl_workload *workload) {
    return workload->text_hash ? workload->text_hash : hash_bytes(workload->text, 0);
}

static uint64_t hash_work(const sl_workload *workload) {
    /* A rotation may reach beyond the text that "text_hash" covers. */
    uint64_t hash = workload->sets > 1 ? hash_bytes(workload->text, 0) : 0;
    hash = hash_bytes(workload->patterns, hash);
    hash =
        XXH3_64bits_withSeed(workload->spans->data, workload->spans->len * sizeof(sl_span), hash);
    hash = XXH3_64bits_withSeed(workload->jobs->data, workload->jobs->len * sizeof(sl_job), hash);
    return XXH3_64bits_withSeed(workload->hints.frequency, sizeof workload->hints.frequency,
                                hash + (workload->hints.ignore_case != 0));
}

/* Of the stretch that the first pattern is sought in. */
static size_t letters_of(const sl_workload *workload) {
    const sl_job *job = (const sl_job *)workload->jobs->data;
    if (workload->jobs->len == 0 || job->span_count == 0)
        return 0;
    const sl_span *first = &g_array_index(workload->spans, sl_span, job->first_span);
    const sl_span *last = first + job->span_count - 1;
    const uint8_t *text = g_bytes_get_data(workload->text, NULL);
    if (workload->recorded.calls > 0)
        return sl_sample_letters(text, g_bytes_get_size(workload->text));
    return sl_sample_letters(text + first->at, last->at + last->bytes - first->at);
}

static uint64_t hash_first_patterns(const sl_workload *workload) {
    const uint8_t *patterns = g_bytes_get_data(workload->patterns, NULL);
    uint64_t hash = 0;
    for (size_t i = 0; i < workload->jobs->len / workload->sets; i++) {
        const sl_span pattern = g_array_index(workload->jobs, sl_job, i).pattern;
        hash = XXH3_64bits_withSeed(patterns + pattern.at, pattern.bytes, hash);
    }
    return hash;
}

/* To a reader it is one pattern, sought in every call. */
static json_t *describe_replay(const sl_workload *workload) {
    const sl_recorded_calls *recorded = &workload->recorded;
    const sl_span needle = g_array_index(workload->jobs, sl_job, 0).pattern;
    g_autofree char *pattern =
        sl_escape_bytes(g_bytes_get_data(workload->patterns, NULL), needle.bytes);
    return json_pack("{si sI sI ss ss sI s{sf sf sf sI sf sb}}", "patterns", 1, "text_bytes",
                     (json_int_t)recorded->searched, "spans", (json_int_t)workload->spans->len,
                     "function", sl_libc_function_name(recorded->function), "pattern", pattern,
                     "calls", (json_int_t)recorded->calls, "recording", "weight", recorded->weight,
                     "libc_ns", recorded->libc_ns, "run_ns", recorded->run_ns, "all_needles",
                     (json_int_t)recorded->all_needles, "all_libc_ns", recorded->all_libc_ns,
                     "whole", recorded->whole);
}

static json_t *json_hash(uint64_t hash) {
    return json_sprintf("%016" PRIx64, hash);
}

json_t *sl_workload_describe(const sl_workload *workload) {
    const size_t patterns = workload->jobs->len / workload->sets;
    const sl_job *jobs = (const sl_job *)workload->jobs->data;
    uint64_t longest = 0;
    uint64_t shortest = patterns > 0 ? UINT64_MAX : 0;
    for (size_t i = 0; i < patterns; i++) {
        longest = MAX(longest, jobs[i].pattern.bytes);
        shortest = MIN(shortest, jobs[i].pattern.bytes);
    }
    const struct {
        const char *key;
        json_t *value;
    } members[] = {
        {"text", sl_json_text(workload->name)},
        {"text_bytes", json_integer(patterns > 0 ? (json_int_t)job_bytes(workload, 0) : 0)},
        {"letters", json_integer((json_int_t)letters_of(workload))},
        {"length", json_integer((json_int_t)longest)},
        {"shortest", json_integer((json_int_t)shortest)},
        {"patterns", json_integer((json_int_t)patterns)},
        {"mode", json_string(sl_mode_words[workload->mode])},
        {"prepare", json_string(sl_prepare_words[workload->prepare])},
        {"cache", json_string(sl_cache_words[workload->cache])},
        {"ignore_case", json_boolean(workload->hints.ignore_case)},
        {"lines", json_boolean(workload->lines)},
        {"caller", json_boolean(workload->environment.has_caller)},
        {"between", json_integer((json_int_t)workload->environment.between)},
        {"pages", sl_json_text(sl_pages_word(workload->environment.page_bytes))},
        {"beside", json_string(sl_beside_words[workload->environment.beside])},
        {"seed", json_integer((json_int_t)workload->seed)},
        {"spans", json_integer(patterns > 0 ? (json_int_t)jobs->span_count : 0)},
        {"rotation", json_integer((json_int_t)workload->sets)},
        {"repeated", json_boolean(is_repeated(workload))},
        {"note", sl_json_text(workload->note)},
        {"purpose", sl_json_text(workload->purpose)},
        {"text_hash", json_hash(hash_text(workload))},
        {"patterns_hash", json_hash(hash_first_patterns(workload))},
        {"work_hash", json_hash(hash_work(workload))},
    };
    json_t *description = json_object();
    for (size_t i = 0; i < G_N_ELEMENTS(members); i++)
        json_object_set_new(description, members[i].key, members[i].value);
    if (workload->recorded.calls > 0)
        json_object_update_new(description, describe_replay(workload));
    return description;
}

void sl_workload_add_hashes(const sl_workload *workload, GString *hashes) {
    g_string_append_printf(hashes, "%016" PRIx64 "%016" PRIx64, hash_text(workload),
                           hash_work(workload));
}
