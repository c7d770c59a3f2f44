#include "bench/workload/plant.h"

#include "bench/input/limits.h"
#include "bench/text/builtin.h"
#include "bench/text/generate.h"
#include "system/quantity.h"

#include <inttypes.h>
#include <skiploop.h>
#include <string.h>

enum { LETTERS = 26 };

bool sl_is_planted(const char *name) {
    return g_str_has_prefix(name, "@depth:") || g_str_has_prefix(name, "@density:");
}

bool sl_planting_parse(const char *name, sl_planting *planting, GError **error) {
    g_auto(GStrv) fields = g_strsplit(name, ":", 3);
    *planting = (sl_planting){.name = name, .dense = strcmp(fields[0], "@density") == 0};
    return sl_parse_size(name, fields[1], &planting->distance, error) &&
           sl_parse_generated_size(name, fields[2], &planting->bytes, error);
}

size_t sl_planting_room(const sl_planting *planting) {
    if (planting->distance > planting->bytes)
        return 0;
    /* A free byte between two matches keeps them from forming a third. */
    return planting->dense ? MAX(planting->distance, 1) - 1 : planting->bytes - planting->distance;
}

static uint8_t any_letter(sl_random *random) {
    return (uint8_t)('a' + sl_random_below(random, LETTERS));
}

/* Where the match of one stretch starts. It is drawn, since a predictor would learn a rhythm. */
static size_t planted_start(const sl_planting *planting, size_t stretch, uint64_t seed) {
    if (!planting->dense)
        return planting->distance;
    sl_random random = {seed + stretch};
    return stretch * planting->distance +
           sl_random_below(&random, planting->distance - planting->length);
}

static size_t stretch_count(const sl_planting *planting) {
    return planting->dense ? planting->bytes / planting->distance : 1;
}

static bool is_planted(const sl_planting *planting, size_t at, uint64_t seed) {
    const size_t stretch = planting->dense ? at / planting->distance : 0;
    return stretch < stretch_count(planting) &&
           at - planted_start(planting, stretch, seed) < planting->length;
}

static void plant(const sl_planting *planting, uint8_t *text, const uint8_t *pattern,
                  bool ignore_case, sl_random *random) {
    const size_t m = planting->length;
    const uint64_t seed = sl_random_next(random);
    for (size_t stretch = 0; stretch < stretch_count(planting); stretch++)
        memcpy(text + planted_start(planting, stretch, seed), pattern, m);

    /* Any other match covers a free byte. Redraw it, and look again from just before. */
    void *(*const find)(const void *, size_t, const void *, size_t) =
        ignore_case ? sl_memcasemem : sl_memmem;
    const uint8_t *match = NULL;
    for (size_t from = 0; (match = find(text + from, planting->bytes - from, pattern, m));) {
        const size_t start = (size_t)(match - text);
        size_t at = start;
        while (at < start + m && is_planted(planting, at, seed))
            at++;
        if (at < start + m)
            text[at] = any_letter(random);
        from = at < start + m ? at - MIN(at, m - 1) : start + 1;
    }
}

static bool check_room(const sl_planting *planting, GError **error) {
    if (planting->length == 0 || planting->length > sl_planting_room(planting))
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%s, of %" PRIu64 " bytes, has room for patterns of at most %zu bytes",
                       planting->name, planting->bytes, sl_planting_room(planting));
    return (planting->count * planting->bytes <= SL_MOST_TEXT_BYTES &&
            planting->count * planting->length <= SL_MOST_PATTERN_SET_BYTES) ||
           sl_fail(error, SL_EXIT_BAD_INPUT,
                   "%s: %zu patterns, each with a text of its own, pass the limits on size",
                   planting->name, planting->count);
}

sl_workload *sl_workload_planted(const sl_planting *planting, const sl_conditions *conditions,
                                 GError **error) {
    if (!check_room(planting, error) ||
        !sl_check_memory(planting->name, planting->count * planting->bytes, error))
        return NULL;
    const size_t m = planting->length;
    const size_t set_bytes = planting->count * planting->bytes;
    size_t sets = 1;
    while (!conditions->repeat &&
           !sl_rotation_is_long_enough(sets * set_bytes, sets * planting->count,
                                       &conditions->environment))
        sets++;
    const size_t jobs = sets * planting->count;
    sl_random random = sl_random_for_length(conditions->seed, m);
    size_t size = 0;
    uint8_t *patterns = g_bytes_unref_to_data(
        sl_generate_random(LETTERS, jobs * m, sl_random_next(&random)), &size);
    uint8_t *texts = g_bytes_unref_to_data(
        sl_generate_random(LETTERS, sets * set_bytes, conditions->seed), &size);
    for (size_t i = 0; i < jobs; i++) {
        if (planting->patterns)
            memcpy(patterns + i * m,
                   g_bytes_get_data(planting->patterns->pdata[i % planting->count], NULL), m);
        plant(planting, texts + i * planting->bytes, patterns + i * m, conditions->ignore_case,
              &random);
    }

    g_autoptr(GBytes) text = g_bytes_new_take(texts, size);
    sl_workload *workload = sl_workload_under(planting->name, text, conditions);
    for (size_t i = 0; i < jobs; i++) {
        g_array_append_vals(workload->spans, &(sl_span){i * planting->bytes, planting->bytes}, 1);
        g_array_append_vals(workload->jobs, &(sl_job){{i * m, m}, i, 1}, 1);
    }
    g_bytes_unref(workload->patterns);
    workload->patterns = g_bytes_new_take(patterns, jobs * m);
    workload->sets = sets;
    sl_note_add(&workload->note, "random letters, with %zu planted match%s a pattern",
                stretch_count(planting), stretch_count(planting) == 1 ? "" : "es");
    return workload;
}
