#include "bench/results/workload_info.h"

#include "system/quantity.h"

#include <string.h>

static int index_of(const char *const *words, const char *word) {
    for (int i = 0; words[i]; i++)
        if (strcmp(words[i], word) == 0)
            return i;
    return -1;
}

static sl_purpose purpose_of(const char *name) {
    const int index =
        index_of((const char *[]){"race", "screen", "held-out", NULL}, name ? name : "race");
    return index < 0 ? SL_FOR_OTHER : (sl_purpose)index;
}

/* What makes up its key, likeliest differences first. */
static json_t *identity(const sl_workload_info *info) {
    const sl_environment *environment = &info->environment;
    const char *function = info->needle ? sl_libc_function_name(info->recorded.function) : NULL;
    json_t *between =
        environment->has_caller ? json_integer((json_int_t)environment->between) : NULL;
    return json_pack("{ss? ss? sI sI sI ss ss ss so? ss? ss sb sI sI ss? ss ss}", "function",
                     function, "pattern", info->needle, "length", (json_int_t)info->length,
                     "patterns", (json_int_t)info->patterns, "text_bytes",
                     (json_int_t)info->text_bytes, "mode", sl_mode_words[info->mode], "prepare",
                     sl_prepare_words[info->prepare], "cache", sl_cache_words[info->cache],
                     "between", between, "pages", sl_pages_word(environment->page_bytes), "beside",
                     sl_beside_words[environment->beside], "ignore_case", info->ignore_case, "seed",
                     (json_int_t)info->seed, "rotation", (json_int_t)info->rotation, "purpose",
                     info->purpose_name, "text_hash", info->text_hash, "work_hash",
                     info->work_hash);
}

static bool read_numbers(sl_workload_info *info) {
    const struct {
        const char *key;
        uint64_t *field;
    } numbers[] = {{"text_bytes", &info->text_bytes}, {"spans", &info->spans},
                   {"letters", &info->letters},       {"length", &info->length},
                   {"shortest", &info->shortest},     {"patterns", &info->patterns},
                   {"rotation", &info->rotation},     {"seed", &info->seed}};
    for (size_t i = 0; i < G_N_ELEMENTS(numbers); i++)
        *numbers[i].field =
            (uint64_t)json_integer_value(json_object_get(info->json, numbers[i].key));
    return info->spans > 0 && info->patterns > 0 && info->rotation > 0;
}

/* Older results have none of these. */
static bool read_environment(sl_workload_info *info) {
    const char *beside = sl_beside_words[SL_BESIDE_IDLE];
    json_t *pages = NULL;
    json_int_t between = 0;
    int caller = 0;
    sl_environment *environment = &info->environment;
    if (json_unpack(info->json, "{s?b s?I s?o s?s}", "caller", &caller, "between", &between,
                    "pages", &pages, "beside", &beside) != 0)
        return false;
    environment->has_caller = caller;
    environment->between = (uint64_t)between;
    return between >= 0 && sl_parse_beside(beside, environment, NULL) &&
           (!json_is_string(pages) ||
            sl_parse_size("", json_string_value(pages), &environment->page_bytes, NULL));
}

static bool read_replay(sl_workload_info *info) {
    sl_recorded_calls *recorded = &info->recorded;
    const char *function = NULL;
    json_int_t calls = 0, needles = 0;
    int whole = 0;
    if (json_unpack(info->json, "{s?s s?s s?I s?{sF sF sF sI sF sb}}", "function", &function,
                    "pattern", &info->needle, "calls", &calls, "recording", "weight",
                    &recorded->weight, "libc_ns", &recorded->libc_ns, "run_ns", &recorded->run_ns,
                    "all_needles", &needles, "all_libc_ns", &recorded->all_libc_ns, "whole",
                    &whole) != 0)
        return false;
    if (!function || !info->needle)
        return !function && !info->needle;
    recorded->calls = (uint64_t)calls;
    recorded->all_needles = (uint64_t)needles;
    recorded->searched = info->text_bytes;
    recorded->whole = whole;
    for (; recorded->function < SL_LIBC_FUNCTIONS; recorded->function++)
        if (strcmp(function, sl_libc_function_name(recorded->function)) == 0)
            return calls > 0 && recorded->weight > 0;
    return false;
}

sl_workload_info *sl_workload_info_from_json(json_t *json) {
    g_autoptr(sl_workload_info) info = g_new0(sl_workload_info, 1);
    info->json = json;
    const char *mode = NULL, *prepare = NULL, *cache = NULL;
    json_t *note = NULL, *purpose = NULL;
    int repeated = 0, ignore_case = 0, lines = 0;
    if (json_unpack(json, "{ss ss ss ss ss ss s?o s?o s?b s?b s?b s?s}", "text", &info->text,
                    "text_hash", &info->text_hash, "work_hash", &info->work_hash, "mode", &mode,
                    "prepare", &prepare, "cache", &cache, "note", &note, "purpose", &purpose,
                    "repeated", &repeated, "ignore_case", &ignore_case, "lines", &lines,
                    "patterns_hash", &info->patterns_hash) != 0 ||
        !read_numbers(info) || !read_environment(info) || !read_replay(info) ||
        index_of(sl_mode_words, mode) < 0 || index_of(sl_prepare_words, prepare) < 0 ||
        index_of(sl_cache_words, cache) < 0)
        return NULL;
    info->mode = (sl_mode)index_of(sl_mode_words, mode);
    info->prepare = (sl_prepare)index_of(sl_prepare_words, prepare);
    info->cache = (sl_cache_state)index_of(sl_cache_words, cache);
    info->note = json_string_value(note);
    info->purpose_name = json_string_value(purpose);
    info->purpose = purpose_of(info->purpose_name);
    info->repeated = repeated;
    info->ignore_case = ignore_case;
    info->lines = lines;
    g_autoptr(json_t) members = identity(info);
    g_autofree char *key = json_dumps(members, JSON_COMPACT);
    info->key = g_intern_string(key);
    return g_steal_pointer(&info);
}

sl_workload_info *sl_workload_info_of(const sl_workload *workload) {
    return sl_workload_info_from_json(sl_workload_describe(workload));
}

void sl_workload_info_free(sl_workload_info *info) {
    if (info)
        json_decref(info->json);
    g_free(info);
}

char *sl_workload_difference(const sl_workload_info *old, const sl_workload_info *new) {
    g_autoptr(json_t) before = identity(old);
    g_autoptr(json_t) after = identity(new);
    const char *name = NULL;
    const json_t *value = NULL;
    json_object_foreach(before, name, value) {
        g_autofree char *was = json_dumps(value, JSON_ENCODE_ANY);
        g_autofree char *is = json_dumps(json_object_get(after, name), JSON_ENCODE_ANY);
        if (strcmp(was, is) != 0)
            return g_strdup_printf("%s was %s and is %s", name, was, is);
    }
    return NULL;
}

static bool same_conditions(const sl_workload_info *left, const sl_workload_info *right) {
    return left->length == right->length && left->mode == right->mode &&
           left->prepare == right->prepare && left->cache == right->cache &&
           left->ignore_case == right->ignore_case &&
           sl_environments_equal(&left->environment, &right->environment) &&
           left->recorded.function == right->recorded.function &&
           g_strcmp0(left->needle, right->needle) == 0;
}

bool sl_same_search(const sl_workload_info *left, const sl_workload_info *right) {
    return same_conditions(left, right) && strcmp(left->text, right->text) == 0;
}

bool sl_workloads_comparable(const sl_workload_info *left, const sl_workload_info *right) {
    return same_conditions(left, right) && left->text_bytes == right->text_bytes &&
           left->spans == right->spans && strcmp(left->text_hash, right->text_hash) == 0 &&
           left->purpose == right->purpose &&
           (left->purpose != SL_FOR_OTHER || strcmp(left->purpose_name, right->purpose_name) == 0);
}

bool sl_same_work(const sl_workload_info *left, const sl_workload_info *right) {
    return left->text_bytes == right->text_bytes && left->spans == right->spans &&
           left->mode == right->mode && left->prepare == right->prepare &&
           left->ignore_case == right->ignore_case &&
           left->recorded.function == right->recorded.function && left->patterns_hash &&
           g_strcmp0(left->patterns_hash, right->patterns_hash) == 0 &&
           strcmp(left->text_hash, right->text_hash) == 0 && strcmp(left->text, right->text) == 0;
}

bool sl_is_timed_singly(const sl_workload_info *info) {
    return info->cache != SL_WARM || info->environment.has_caller;
}

double sl_searched_bytes(const sl_workload_info *info) {
    return (double)info->text_bytes * (double)info->patterns;
}

double sl_calls_in_pass(const sl_workload_info *info) {
    return info->needle ? (double)info->recorded.calls / info->recorded.weight
                        : (double)info->patterns * (double)info->spans;
}

bool sl_is_timed_by_call(const sl_workload_info *info) {
    return info->lines || info->needle;
}

const char *sl_libc_kernel(sl_libc_function function) {
    return function == SL_MEMMEM ? "libc" : sl_libc_function_name(function);
}
