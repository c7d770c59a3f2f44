#include "shapes.h"

#include "system/random.h"

#include <string.h>

enum { TEXTS = 5, TEXTS_WITH_LINES = 4, ENGLISH = 0, TEXT_BYTES = 1 << 20 };
static const char *const names[TEXTS] = {"English", "C", "JSON", "log", "ELF"};

struct sl_shape_texts {
    uint8_t *text[TEXTS];
};

const sl_shape_texts *sl_read_shape_texts(const char *folder, GError **error) {
    static sl_shape_texts texts;
    for (size_t i = 0; i < TEXTS; i++) {
        g_autofree char *path = g_build_filename(folder, names[i], "text", NULL);
        size_t bytes = 0;
        if (!g_file_get_contents(path, (char **)&texts.text[i], &bytes, NULL) ||
            bytes != TEXT_BYTES) {
            sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a readable file of 1 MiB", path);
            return NULL;
        }
    }
    return &texts;
}

void sl_shape_cell_free(sl_shape_cell *cell) {
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        g_free(cell->patterns[i]);
        g_array_unref(cell->pieces[i]);
    }
    g_free(cell->own_text);
    g_free(cell->label);
    g_free(cell);
}

static sl_random draws;

/* With patterns cut from the text, each within a line if `in_line`. It takes `label`. */
static sl_shape_cell *new_cell(const uint8_t *text, size_t m, bool in_line, char *label) {
    sl_shape_cell *cell = g_new0(sl_shape_cell, 1);
    *cell = (sl_shape_cell){.label = label, .m = m};
    draws.state = g_str_hash(label);
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        const uint8_t *cut;
        do
            cut = text + sl_random_below(&draws, TEXT_BYTES - m);
        while (in_line && memchr(cut, '\n', m));
        cell->patterns[i] = memcpy(g_malloc0(m + 1), cut, m);
        cell->pieces[i] = g_array_new(false, false, sizeof(sl_text_piece));
    }
    return cell;
}

static void add_piece(sl_shape_cell *cell, size_t pattern, const uint8_t *bytes, size_t size) {
    g_array_append_vals(cell->pieces[pattern], &(sl_text_piece){bytes, size}, 1);
}

static sl_shape_cell *in_pieces(sl_shape_cell *cell, const uint8_t *text, size_t size) {
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++)
        for (size_t from = 0; from < TEXT_BYTES; from += size)
            add_piece(cell, i, text + from, size);
    return cell;
}

static uint8_t *lower_case(const uint8_t *bytes, size_t size) {
    uint8_t *lower = g_malloc(size);
    for (size_t i = 0; i < size; i++)
        lower[i] = (uint8_t)g_ascii_tolower((char)bytes[i]);
    return lower;
}

/* Puts other bytes of the text into each pattern, until the text lacks it in any case. */
static sl_shape_cell *made_absent(sl_shape_cell *cell, const uint8_t *text) {
    g_autofree uint8_t *folded = lower_case(text, TEXT_BYTES);
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        for (bool present = true; present;) {
            const uint8_t byte = text[sl_random_below(&draws, TEXT_BYTES)];
            cell->patterns[i][sl_random_below(&draws, cell->m)] = byte;
            g_autofree uint8_t *pattern = lower_case(cell->patterns[i], cell->m);
            present = memmem(folded, TEXT_BYTES, pattern, cell->m) != NULL;
        }
    }
    return cell;
}

static sl_shape_cell *whole_text(const sl_shape_texts *texts, size_t index) {
    static const size_t lengths[] = {4, 8, 16, 32, 64, 256};
    const size_t which = index / G_N_ELEMENTS(lengths), m = lengths[index % G_N_ELEMENTS(lengths)];
    if (which == TEXTS)
        return NULL;
    const uint8_t *text = texts->text[which];
    return in_pieces(new_cell(text, m, false, g_strdup_printf("%s, m = %zu", names[which], m)),
                     text, TEXT_BYTES);
}

static sl_shape_cell *absent(const sl_shape_texts *texts, size_t index) {
    sl_shape_cell *cell = whole_text(texts, index);
    return cell ? made_absent(cell, g_array_index(cell->pieces[0], sl_text_piece, 0).bytes) : NULL;
}

static sl_shape_cell *buffers(const sl_shape_texts *texts, size_t index) {
    static const size_t sizes[] = {512, 4 << 10, 64 << 10, 128 << 10};
    if (index == 2 * G_N_ELEMENTS(sizes))
        return NULL;
    const uint8_t *text = texts->text[ENGLISH];
    const size_t size = sizes[index / 2], m = index % 2 ? 16 : 4;
    sl_shape_cell *cell = new_cell(text, m, false, g_strdup_printf("%zu bytes, m = %zu", size, m));
    return in_pieces(made_absent(cell, text), text, size);
}

/* Each pattern gets a random half of the lines of 20 to 200 bytes. A NUL ends each line. */
static sl_shape_cell *lines_from(const sl_shape_texts *texts, size_t index, size_t shortest,
                                 size_t lengths) {
    const size_t which = index / lengths, m = shortest << index % lengths;
    if (which == TEXTS_WITH_LINES)
        return NULL;
    sl_shape_cell *cell =
        new_cell(texts->text[which], m, true, g_strdup_printf("%s, m = %zu", names[which], m));
    uint8_t *const text = cell->own_text = g_memdup2(texts->text[which], TEXT_BYTES);
    for (uint8_t *line = text, *end; (end = memchr(line, '\n', (size_t)(text + TEXT_BYTES - line)));
         line = end + 1) {
        *end = 0;
        for (size_t i = 0; i < SL_CELL_PATTERNS; i++)
            if (end - line >= 20 && end - line <= 200 && sl_random_below(&draws, 2))
                add_piece(cell, i, line, (size_t)(end - line));
    }
    return cell;
}

static sl_shape_cell *lines(const sl_shape_texts *texts, size_t index) {
    return lines_from(texts, index, 1, 5);
}

static sl_shape_cell *strings(const sl_shape_texts *texts, size_t index) {
    return lines_from(texts, index, 4, 4);
}

static void plant(uint8_t *text, size_t size, const uint8_t *pattern, size_t m, size_t spacing) {
    for (size_t copies = size / spacing; copies > 0; copies--)
        memcpy(text + sl_random_below(&draws, size - m), pattern, m);
}

/* English, with each pattern planted at random: in a quarter of the text of its own if that is
 * often, and otherwise all in one copy. The text had none before. */
static sl_shape_cell *planted(const sl_shape_texts *texts, size_t spacing, size_t m) {
    const uint8_t *english = texts->text[ENGLISH];
    sl_shape_cell *cell =
        new_cell(english, m, false, g_strdup_printf("one in %zu, m = %zu", spacing, m));
    if (m > 2)
        made_absent(cell, english);
    const bool apart = spacing <= 1000;
    const size_t size = apart ? TEXT_BYTES / 4 : TEXT_BYTES;
    cell->own_text = g_malloc(apart ? SL_CELL_PATTERNS * size : size);
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        while (m == 2 && memmem(english, TEXT_BYTES, cell->patterns[i], m))
            for (size_t j = 0; j < m; j++)
                cell->patterns[i][j] = english[sl_random_below(&draws, TEXT_BYTES)];
        uint8_t *text = cell->own_text + (apart ? i * size : 0);
        if (apart || i == 0)
            memcpy(text, english + (apart ? i % 4 * size : 0), size);
        plant(text, size, cell->patterns[i], m, spacing);
        add_piece(cell, i, text, size);
    }
    return cell;
}

static sl_shape_cell *dense(const sl_shape_texts *texts, size_t index) {
    static const size_t spacings[] = {10, 100, 1000};
    index += index >= 3; /* 16 bytes do not fit in 10 */
    return index < 12 ? planted(texts, spacings[index / 4], (size_t)2 << index % 4) : NULL;
}

static sl_shape_cell *sparse(const sl_shape_texts *texts, size_t index) {
    return index < 12 ? planted(texts, index < 6 ? 10000 : 100000, (size_t)2 << index % 6) : NULL;
}

static sl_shape_cell *one_byte(const sl_shape_texts *texts, size_t index) {
    static const uint8_t bytes[] = {' ', '\n', 'z', '\'', 1};
    if (index == sizeof bytes)
        return NULL;
    const uint8_t *text = texts->text[ENGLISH];
    sl_shape_cell *cell = new_cell(text, 1, false, g_strdup_printf("byte %d", bytes[index]));
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        cell->patterns[i][0] = bytes[index];
        add_piece(cell, i, text + i % 4 * TEXT_BYTES / 4, TEXT_BYTES / 4);
    }
    return cell;
}

const sl_caller_shape sl_caller_shapes[] = {
    {"lines", SL_CALLER_FINDS, lines},
    {"dense-find", SL_CALLER_ITERATES, dense},
    {"dense-list", SL_CALLER_LISTS, dense},
    {"sparse", SL_CALLER_ITERATES, sparse},
    {"every-find", SL_CALLER_ITERATES, whole_text},
    {"every-list", SL_CALLER_LISTS, whole_text},
    {"byte", SL_CALLER_ITERATES, one_byte},
    {"absent", SL_CALLER_SEEKS, absent},
    {"buffers", SL_CALLER_SEEKS, buffers},
    {"buffers-find", SL_CALLER_FINDS, buffers},
    {"count", SL_CALLER_COUNTS, whole_text},
    {"strstr", SL_CALLER_STRSTR, strings},
    {"strcasestr", SL_CALLER_STRCASESTR, strings},
    {"memcasemem", SL_CALLER_SEEKS_CASELESS, absent},
};
const size_t sl_caller_shape_count = G_N_ELEMENTS(sl_caller_shapes);
