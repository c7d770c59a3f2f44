#include "analysis/study/experiments/inputs.h"

#include "analysis/study/experiments/rotation.h"
#include "analysis/study/formula.h"
#include "analysis/study/levels.h"
#include "bench/input/limits.h"
#include "bench/workload/patterns.h"
#include "system/random.h"

enum { SHORTEST_WORD = 2, LONGEST_WORD = 16, LEAST_PATTERNS = 8, MOST_JOBS = 1 << 18 };

static const sl_text *other_text(const sl_setup *setup, const char *name, sl_text_cache *text_cache,
                                 GError **error) {
    return sl_text_cache_text(text_cache,
                              &(sl_text_order){.name = name, .folder = setup->text.folder}, error);
}

static sl_text *text_of(const sl_setup *setup, sl_text_cache *text_cache, GError **error) {
    if (!setup->text_formula) {
        const sl_text *text = sl_text_cache_text(text_cache, &setup->text, error);
        return text ? sl_text_ref((sl_text *)text) : NULL;
    }
    g_autoptr(GBytes) bytes = sl_formula_string(setup->text_formula, setup->settings, error);
    if (bytes && g_bytes_get_size(bytes) == 0)
        sl_fail(error, SL_EXIT_BAD_INPUT, "formula '%s' spells no text", setup->text_formula);
    else if (bytes)
        return sl_text_new(setup->text_formula, bytes, NULL);
    return NULL;
}

/* Draws distinct words until `chosen` has `count`, or the vocabulary has no more. */
static void draw_words(GPtrArray *chosen, size_t count, const GPtrArray *vocabulary, size_t length,
                       sl_random *random) {
    g_autoptr(GPtrArray) left = g_ptr_array_new();
    for (guint i = 0; i < vocabulary->len; i++) {
        const size_t letters = strlen(vocabulary->pdata[i]);
        if (length > 0 ? letters == length : letters >= SHORTEST_WORD && letters <= LONGEST_WORD)
            g_ptr_array_add(left, vocabulary->pdata[i]);
    }
    while (chosen->len < count && left->len > 0) {
        char *word = g_ptr_array_steal_index_fast(left, (guint)sl_random_below(random, left->len));
        if (!g_ptr_array_find_with_equal_func(chosen, word, g_str_equal, NULL))
            g_ptr_array_add(chosen, word);
    }
}

static bool add_words(GPtrArray *patterns, const sl_setup *setup, const sl_text *text,
                      sl_text_cache *text_cache, GError **error) {
    const sl_text *source = other_text(setup, setup->words, text_cache, error);
    if (!source)
        return false;
    sl_random random = {1};
    g_autoptr(GPtrArray) words = g_ptr_array_new();
    draw_words(words, setup->count - setup->found, sl_text_cache_vocabulary(text_cache, source),
               setup->length, &random);
    if (setup->found > 0 && !setup->text_formula)
        draw_words(words, setup->count, sl_text_cache_vocabulary(text_cache, text), setup->length,
                   &random);
    for (guint i = 0; i < words->len; i++)
        if (setup->word == 0 || setup->word == i + 1)
            g_ptr_array_add(patterns, g_bytes_new(words->pdata[i], strlen(words->pdata[i])));
    return patterns->len > 0 ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s has too few such words", setup->words);
}

/* How many searches of `bytes` each a branch predictor cannot learn. */
static size_t searches_needed(size_t bytes, const sl_environment *environment) {
    size_t searches = 1;
    while (searches < MOST_JOBS &&
           !sl_rotation_is_long_enough(searches * bytes, searches, environment))
        searches++;
    return searches;
}

static bool add_cuts(GPtrArray *patterns, const sl_setup *setup, const sl_text *text,
                     GError **error) {
    const size_t span = setup->cut_from > 0 ? MIN(setup->cut_from, text->size) : text->size;
    if (setup->length > span)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is shorter than its patterns", text->name);
    size_t count = setup->count;
    if (count == 0 && setup->slice > 0) {
        const size_t enough = setup->environment.has_caller
                                  ? searches_needed(setup->slice, &setup->environment)
                                  : MAX(span, SL_ROTATION_BYTES) / setup->slice;
        count = MAX(enough, LEAST_PATTERNS);
    }
    sl_random random = {setup->length};
    for (size_t i = 0; i < MIN(count > 0 ? count : LEAST_PATTERNS, MOST_JOBS); i++) {
        const size_t at = sl_random_below(&random, span - setup->length + 1);
        g_ptr_array_add(patterns, g_bytes_new_from_bytes(text->bytes, at, setup->length));
    }
    return true;
}

/* {"lengths": of each, or of all; "bytes": theirs together, in base 64} */
static json_t *record_patterns(const GPtrArray *patterns, size_t length) {
    g_autoptr(GByteArray) all = g_byte_array_new();
    json_t *lengths = length > 0 ? json_integer((json_int_t)length) : json_array();
    for (guint i = 0; i < patterns->len; i++) {
        size_t size = 0;
        const guint8 *bytes = g_bytes_get_data(patterns->pdata[i], &size);
        g_byte_array_append(all, bytes, (guint)size);
        if (length == 0)
            json_array_append_new(lengths, json_integer((json_int_t)size));
    }
    g_autofree char *encoded = g_base64_encode(all->data, all->len);
    return json_pack("{so ss}", "lengths", lengths, "bytes", encoded);
}

static bool add_recorded(GPtrArray *patterns, json_t *record, GError **error) {
    json_t *lengths = NULL;
    const char *encoded = "";
    json_unpack(record, "{so ss}", "lengths", &lengths, "bytes", &encoded);
    size_t size = 0;
    g_autofree guchar *bytes = g_base64_decode(encoded, &size);
    size_t at = 0;
    while (at < size) {
        const size_t length = (size_t)json_integer_value(sl_list_item(lengths, patterns->len));
        if (length == 0 || length > size - at)
            break;
        g_ptr_array_add(patterns, g_bytes_new(bytes + at, length));
        at += length;
    }
    return (size > 0 && at == size) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "the patterns that the results hold are damaged");
}

static bool add_drawn(GPtrArray *patterns, const sl_setup *setup, const sl_text *text,
                      sl_text_cache *text_cache, json_t *drawn, GError **error) {
    g_autofree char *settings = sl_workload_key(setup->settings);
    g_autofree char *key = g_strdup_printf("%s %zu", settings, setup->cut_from);
    json_t *record = json_object_get(drawn, key);
    if (record)
        return add_recorded(patterns, record, error);
    if (setup->words ? !add_words(patterns, setup, text, text_cache, error)
                     : !add_cuts(patterns, setup, text, error))
        return false;
    json_object_set_new(drawn, key, record_patterns(patterns, setup->length));
    return true;
}

static bool add_patterns(GPtrArray *patterns, const sl_setup *setup, const sl_text *text,
                         sl_text_cache *text_cache, json_t *drawn, GError **error) {
    if (setup->words || setup->length > 0)
        return add_drawn(patterns, setup, text, text_cache, drawn, error);
    if (setup->pattern_formula) {
        g_autoptr(GBytes) pattern =
            sl_formula_string(setup->pattern_formula, setup->settings, error);
        return pattern && sl_patterns_add(patterns, g_bytes_get_data(pattern, NULL),
                                          g_bytes_get_size(pattern), error);
    }
    for (size_t i = 0; i < sl_list_size(setup->patterns); i++) {
        const json_t *pattern = sl_list_item(setup->patterns, i);
        g_ptr_array_add(patterns,
                        g_bytes_new(json_string_value(pattern), json_string_length(pattern)));
    }
    return true;
}

/* The patterns take the slices in turn, as often as makes the work too long to learn. */
static sl_workload *sliced_workload(const sl_text *text, const GPtrArray *patterns,
                                    const sl_setup *setup) {
    const size_t slice = setup->slice;
    sl_workload *workload = sl_workload_new(text->name, text->bytes);
    workload->text_hash = text->hash;
    const size_t bytes = slice > 0 ? MIN(slice, text->size) : text->size;
    const size_t needed = slice > 0 ? searches_needed(bytes, &setup->environment) : 1;
    const size_t passes = (needed + patterns->len - 1) / patterns->len;
    const size_t jobs = patterns->len * CLAMP(MOST_JOBS / patterns->len, 1, passes);
    const size_t slices = MAX(MIN(text->size / bytes, jobs), 1);
    for (size_t i = 0; i < slices; i++)
        g_array_append_vals(workload->spans, &(sl_span){i * bytes, bytes}, 1);
    for (size_t i = 0; i < jobs; i++) {
        GBytes *pattern = patterns->pdata[i % patterns->len];
        sl_workload_add_job(workload, g_bytes_get_data(pattern, NULL), g_bytes_get_size(pattern),
                            i % slices, 1);
    }
    return workload;
}

/* The commonest byte gets the rarest one's share, and so on. */
static void invert(float frequency[256]) {
    float shares[256];
    memcpy(shares, frequency, sizeof shares);
    uint8_t rising[256];
    for (size_t c = 0; c < 256; c++) {
        size_t rank = 0;
        for (size_t other = 0; other < 256; other++)
            rank += shares[other] < shares[c] || (shares[other] == shares[c] && other < c);
        rising[rank] = (uint8_t)c;
    }
    size_t unused = 0;
    while (unused < 255 && shares[rising[unused]] == 0)
        unused++;
    for (size_t rank = unused; rank < 256; rank++)
        frequency[rising[rank]] = shares[rising[255 - (rank - unused)]];
}

static bool set_frequencies(sl_workload *workload, const sl_setup *setup, sl_text_cache *text_cache,
                            GError **error) {
    if (!setup->frequencies)
        return true;
    sl_note_add(&workload->note, "byte frequencies: %s", setup->frequencies);
    if (g_str_equal(setup->frequencies, "inverted")) {
        invert(workload->hints.frequency);
        return true;
    }
    const sl_text *text = other_text(setup, setup->frequencies, text_cache, error);
    if (text)
        memcpy(workload->hints.frequency, text->frequency, sizeof text->frequency);
    return text != NULL;
}

sl_workload *sl_setup_workload(const sl_setup *setup, sl_text_cache *text_cache, json_t *drawn,
                               GError **error) {
    g_autoptr(sl_text) text = text_of(setup, text_cache, error);
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    if (!text || !add_patterns(patterns, setup, text, text_cache, drawn, error))
        return NULL;
    g_autoptr(sl_workload) workload =
        setup->rotation == SL_ROTATE_NONE
            ? sliced_workload(text, patterns, setup)
            : sl_rotating_workload(text, patterns, setup->rotation, &setup->environment, error);
    if (!workload)
        return NULL;
    if (text->note)
        sl_note_add(&workload->note, "%s", text->note);
    workload->mode = setup->mode;
    workload->prepare = setup->prepare;
    workload->cache = setup->cache;
    workload->environment = setup->environment;
    workload->hints.t_slow = (float)setup->t_slow;
    return set_frequencies(workload, setup, text_cache, error) ? g_steal_pointer(&workload) : NULL;
}
