#include "analysis/study/experiments/texts.h"

#include "system/disk/paths.h"
#include "system/random.h"

typedef struct {
    GStringChunk *spellings;
    GPtrArray *running; /* every word, in order */
    GPtrArray *distinct;
} word_list;

struct sl_text_cache {
    GHashTable *texts; /* by order */
    GHashTable *words; /* word_list, by text */
};

static void free_words(void *data) {
    word_list *words = data;
    g_string_chunk_free(words->spellings);
    g_ptr_array_unref(words->running);
    g_ptr_array_unref(words->distinct);
    g_free(words);
}

sl_text_cache *sl_text_cache_new(void) {
    sl_text_cache *text_cache = g_new(sl_text_cache, 1);
    text_cache->texts =
        g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)sl_text_unref);
    text_cache->words = g_hash_table_new_full(NULL, NULL, NULL, free_words);
    return text_cache;
}

void sl_text_cache_free(sl_text_cache *text_cache) {
    g_hash_table_unref(text_cache->words);
    g_hash_table_unref(text_cache->texts);
    g_free(text_cache);
}

static void add_word(word_list *words, GHashTable *seen, const char *spelling) {
    char *word = g_hash_table_lookup(seen, spelling);
    if (!word) {
        word = g_string_chunk_insert(words->spellings, spelling);
        g_hash_table_add(seen, word);
        g_ptr_array_add(words->distinct, word);
    }
    g_ptr_array_add(words->running, word);
}

static const word_list *words_of(sl_text_cache *text_cache, const sl_text *text) {
    word_list *words = g_hash_table_lookup(text_cache->words, text);
    if (words)
        return words;
    words = g_new(word_list, 1);
    *words = (word_list){g_string_chunk_new(4096), g_ptr_array_new(), g_ptr_array_new()};
    g_hash_table_insert(text_cache->words, (void *)text, words);

    /* In the built-in Bible only the verses are indented; its headings are no part of the text. */
    const bool has_headings = g_str_equal(text->name, "@bible");
    const char *bytes = g_bytes_get_data(text->bytes, NULL);
    g_autoptr(GHashTable) seen = g_hash_table_new(g_str_hash, g_str_equal);
    g_autoptr(GString) word = g_string_new(NULL);
    bool heading = false;
    for (size_t i = 0; i <= text->size; i++) {
        if (i < text->size && (i == 0 || bytes[i - 1] == '\n'))
            heading = has_headings && bytes[i] != ' ';
        if (i < text->size && !heading && g_ascii_isalpha(bytes[i])) {
            g_string_append_c(word, g_ascii_tolower(bytes[i]));
        } else if (word->len > 0) {
            add_word(words, seen, word->str);
            g_string_truncate(word, 0);
        }
    }
    return words;
}

const GPtrArray *sl_text_cache_vocabulary(sl_text_cache *text_cache, const sl_text *text) {
    return words_of(text_cache, text)->distinct;
}

static void write_words(GString *out, const GPtrArray *words, sl_text_form form, size_t bytes) {
    sl_random random = {1};
    for (guint i = 0; words->len > 0 && out->len < bytes; i++) {
        if (form == SL_FORM_LETTERS && i == words->len)
            return;
        g_string_append(
            out, words->pdata[form == SL_FORM_LETTERS ? i : sl_random_below(&random, words->len)]);
        if (form == SL_FORM_WORDS)
            g_string_append_c(out, '\n');
    }
}

static void write_bits(GString *out, const sl_text *dna, size_t alphabet, size_t bytes) {
    static const char bases[] = {'A', 'T', 'C', 'G'};
    const char *letters = g_bytes_get_data(dna->bytes, NULL);
    const unsigned width = g_bit_storage(alphabet - 1);
    size_t bits = 0;
    unsigned held = 0;
    for (size_t i = 0; i < dna->size && out->len < bytes; i++) {
        const char *base = memchr(bases, g_ascii_toupper(letters[i]), sizeof bases);
        if (!base)
            continue;
        bits = bits << 2 | (size_t)(base - bases);
        for (held += 2; held >= width; held -= width)
            g_string_append_c(out, (char)('0' + (bits >> (held - width) & (alphabet - 1))));
    }
}

static sl_text *reshape(sl_text_cache *text_cache, const sl_text *source,
                        const sl_text_order *order, GError **error) {
    static const char *const notes[] = {
        "cut or repeated to size", "its words, drawn at random, one a line",
        "its words, drawn at random and joined", "its letters alone", "two bits a base, regrouped"};
    const size_t bytes = order->bytes > 0 ? order->bytes : source->size;
    g_autoptr(GString) out = g_string_sized_new(bytes);
    if (order->form == SL_FORM_PLAIN)
        g_string_append_len(out, g_bytes_get_data(source->bytes, NULL),
                            (gssize)MIN(source->size, bytes));
    else if (order->form == SL_FORM_BITS)
        write_bits(out, source, order->alphabet, bytes);
    else
        write_words(out, words_of(text_cache, source)->running, order->form, bytes);
    if (out->len == 0) {
        sl_fail(error, SL_EXIT_BAD_INPUT, "nothing is left of %s in that form", order->name);
        return NULL;
    }
    while (out->len < order->bytes)
        g_string_append_len(out, out->str, (gssize)MIN(out->len, bytes - out->len));
    g_string_truncate(out, bytes);
    g_autoptr(GBytes) made = g_string_free_to_bytes(g_steal_pointer(&out));
    g_autofree char *name = order->form == SL_FORM_PLAIN ? g_strdup(source->name)
                                                         : g_strconcat(source->name, "*", NULL);
    sl_text *text = sl_text_new(name, made, NULL);
    sl_note_add(&text->note, "%s", notes[order->form]);
    return text;
}

char *sl_locate_file(const char *name, const char *folder) {
    g_autofree char *beside = g_canonicalize_filename(name, folder);
    return !g_file_test(beside, G_FILE_TEST_EXISTS) && g_file_test(name, G_FILE_TEST_EXISTS)
               ? g_canonicalize_filename(name, NULL)
               : g_steal_pointer(&beside);
}

static sl_text *load(const sl_text_order *order, GError **error) {
    g_autofree char *path = g_str_equal(order->name, "@kernels") ? sl_data_path("kernels")
                            : order->name[0] == '@'              ? g_strdup(order->name)
                                                    : sl_locate_file(order->name, order->folder);
    sl_text *text = sl_text_load(path, &(sl_load_options){.seed = 1}, error);
    if (text) {
        g_free(text->name);
        text->name = g_strdup(order->name);
    }
    return text;
}

const sl_text *sl_text_cache_text(sl_text_cache *text_cache, const sl_text_order *order,
                                  GError **error) {
    g_autofree char *key =
        g_strdup_printf("%d %zu %zu %s %s", order->form, order->alphabet, order->bytes,
                        order->name[0] == '@' ? "" : order->folder, order->name);
    sl_text *text = g_hash_table_lookup(text_cache->texts, key);
    if (text)
        return text;
    if (order->form == SL_FORM_PLAIN && order->bytes == 0 && order->alphabet == 0) {
        text = load(order, error);
    } else {
        const sl_text_order plain = {.name = order->name, .folder = order->folder};
        const sl_text *source = sl_text_cache_text(text_cache, &plain, error);
        text = source ? reshape(text_cache, source, order, error) : NULL;
    }
    if (text)
        g_hash_table_insert(text_cache->texts, g_steal_pointer(&key), text);
    return text;
}
