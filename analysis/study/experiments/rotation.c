/* Fresh inputs for a first-match search, with the same pattern found about as deep.
 *
 * "copies" moves through as much memory as the other two and is as easy to predict as repeating
 * one search, so it tells the cost of their cache misses from that of their mispredictions. */
#include "analysis/study/experiments/rotation.h"

#include "system/random.h"

enum { MOST_SETS = 1 << 15, TAIL_BYTES = 64 };

static void add_shuffled(GString *out, const char *prefix, size_t bytes, sl_random *random) {
    g_autoptr(GArray) words = g_array_new(FALSE, FALSE, sizeof(sl_span));
    for (size_t at = 0; at < bytes;) {
        const char *space = memchr(prefix + at, ' ', bytes - at);
        const sl_span word = {at, space ? (size_t)(space - prefix) + 1 - at : bytes - at};
        g_array_append_val(words, word);
        at += word.bytes;
    }
    while (words->len > 0) {
        const guint index = (guint)sl_random_below(random, words->len);
        const sl_span word = g_array_index(words, sl_span, index);
        g_string_append_len(out, prefix + word.at, (gssize)word.bytes);
        g_array_remove_index_fast(words, index);
    }
}

/* Sets come in pairs, one as much deeper as the other is shallower. */
static void add_shifted(GString *out, const char *prefix, size_t bytes, size_t set) {
    sl_random pair = {(set + 1) / 2};
    const size_t shift = sl_random_below(&pair, bytes / 2 + 1);
    const bool deeper = (sl_random_next(&pair) + set) % 2 == 0;
    g_string_append_len(out, prefix, (gssize)(deeper ? shift : 0));
    g_string_append_len(out, prefix, (gssize)(deeper ? bytes : bytes - shift));
}

/* A first-match search never reads far past the match, so the copy stops soon after it. */
static sl_span add_copy(GString *out, const sl_text *text, sl_span match, sl_rotation rotation,
                        size_t set, sl_random *random) {
    const char *bytes = g_bytes_get_data(text->bytes, NULL);
    const size_t start = out->len;
    if (rotation == SL_ROTATE_SHUFFLED)
        add_shuffled(out, bytes, match.at, random);
    else if (rotation == SL_ROTATE_SHIFTED)
        add_shifted(out, bytes, match.at, set);
    else
        g_string_append_len(out, bytes, (gssize)match.at);
    g_string_append_len(out, bytes + match.at,
                        (gssize)MIN(match.bytes + TAIL_BYTES, text->size - match.at));
    return (sl_span){start, out->len - start};
}

sl_workload *sl_rotating_workload(const sl_text *text, const GPtrArray *patterns,
                                  sl_rotation rotation, const sl_environment *environment,
                                  GError **error) {
    static const char *const notes[] = {NULL, "copies of it", "its words shuffled",
                                        "the match at other depths"};
    const char *bytes = g_bytes_get_data(text->bytes, NULL);
    g_autofree sl_span *matches = g_new(sl_span, patterns->len);
    g_autoptr(GArray) spans = g_array_new(FALSE, FALSE, sizeof(sl_span));
    for (guint i = 0; i < patterns->len; i++) {
        size_t m = 0;
        const void *pattern = g_bytes_get_data(patterns->pdata[i], &m);
        const char *found = memmem(bytes, text->size, pattern, m);
        if (!found) {
            sl_fail(error, SL_EXIT_BAD_INPUT, "rotate needs every pattern to be in %s", text->name);
            return NULL;
        }
        matches[i] = (sl_span){(size_t)(found - bytes), m};
        g_array_append_vals(spans, &(sl_span){0, text->size}, 1);
    }

    GString *out = g_string_new_len(bytes, (gssize)text->size);
    sl_random random = {1};
    size_t sets = 1;
    for (; (!sl_rotation_is_long_enough(out->len, spans->len, environment) && sets < MOST_SETS) ||
           sets % 2 == 0;
         sets++)
        for (guint i = 0; i < patterns->len; i++) {
            const sl_span copy = add_copy(out, text, matches[i], rotation, sets, &random);
            g_array_append_val(spans, copy);
        }

    g_autoptr(GBytes) copies = g_string_free_to_bytes(out);
    sl_workload *workload = sl_workload_new(text->name, copies);
    workload->sets = sets;
    sl_note_add(&workload->note, "rotates over %s", notes[rotation]);
    g_array_append_vals(workload->spans, spans->data, spans->len);
    for (guint i = 0; i < spans->len; i++) {
        const sl_span match = matches[i % patterns->len];
        sl_workload_add_job(workload, bytes + match.at, match.bytes, i, 1);
    }
    return workload;
}
