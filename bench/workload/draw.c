#include "bench/workload/draw.h"

#include "bench/input/limits.h"
#include "bench/workload/patterns.h"

#include <inttypes.h>
#include <string.h>

const char *const sl_draw_words[] = {"present", "absent", "near-miss", NULL};

enum { TRIES = 64 };

typedef struct {
    const sl_text *text;
    const sl_text *lacking; /* what a missing pattern must be missing from */
    const uint8_t *bytes;
    size_t length;
    bool ignore_case;
    sl_random *random;
    GArray *starts_before; /* of uint64_t: for each record, the starts in those before; then all */
} drawer;

sl_random sl_random_for_length(uint64_t seed, size_t length) {
    sl_random mixer = {seed};
    mixer.state = sl_random_next(&mixer) + length;
    return (sl_random){sl_random_next(&mixer)};
}

static GArray *count_starts(const sl_text *text, size_t length) {
    GArray *before = g_array_sized_new(FALSE, FALSE, sizeof(uint64_t), text->records->len + 1);
    uint64_t starts = 0;
    for (guint i = 0; i < text->records->len; i++) {
        const uint64_t bytes = g_array_index(text->records, sl_span, i).bytes;
        g_array_append_val(before, starts);
        starts += bytes >= length ? bytes - length + 1 : 0;
    }
    return g_array_append_val(before, starts);
}

/* Every place where the pattern fits is equally likely. */
static const uint8_t *any_place(const drawer *self) {
    const uint64_t *before = (const uint64_t *)self->starts_before->data;
    size_t high = self->text->records->len;
    const size_t start = sl_random_below(self->random, before[high]);
    size_t low = 0;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(before[middle] <= start ? &low : &high) = middle;
    }
    return self->bytes + g_array_index(self->text->records, sl_span, low).at + start - before[low];
}

static const uint8_t *place_of_whole_characters(const drawer *self) {
    const uint8_t *place = any_place(self);
    for (int tries = 0; self->text->utf8 && tries < TRIES; tries++) {
        if (g_utf8_validate_len((const char *)place, self->length, NULL))
            break;
        place = any_place(self);
    }
    return place;
}

static uint8_t any_byte(const drawer *self) {
    return self->bytes[sl_random_below(self->random, self->text->size)];
}

/* A byte that the text lacks, a letter if possible; or -1. */
static int foreign_byte(const drawer *self) {
    const float *frequency = self->lacking->frequency;
    for (int i = 0; i < 256; i++) {
        const int byte = ('A' + i) % 256;
        const bool folds = self->ignore_case && g_ascii_isalpha(byte);
        if (frequency[byte] == 0 && !(folds && frequency[byte ^ ('a' ^ 'A')] > 0))
            return byte;
    }
    return -1;
}

/* A foreign byte is the last resort, since it makes a pattern easy to reject. */
static bool draw_missing(const drawer *self, sl_draw kind, uint8_t *pattern) {
    for (int tries = 0; tries < TRIES; tries++) {
        if (kind == SL_DRAW_NEAR_MISS) {
            memcpy(pattern, any_place(self), self->length);
            pattern[sl_random_below(self->random, self->length)] = any_byte(self);
        } else {
            for (size_t i = 0; i < self->length; i++)
                pattern[i] = any_byte(self);
        }
        if (!sl_text_holds(self->lacking, pattern, self->length, self->ignore_case))
            return true;
    }
    const int foreign = foreign_byte(self);
    memcpy(pattern, any_place(self), self->length);
    pattern[sl_random_below(self->random, self->length)] = (uint8_t)foreign;
    return foreign >= 0;
}

static bool check_fit(const sl_text *text, size_t length, size_t count, GError **error) {
    if (length == 0 || length > SL_MOST_PATTERN_BYTES)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "a pattern has from 1 byte to the limit of %" PRIu64 " MiB, not %zu",
                       SL_MOST_PATTERN_BYTES / SL_MIB, length);
    if (count > SL_MOST_PATTERN_SET_BYTES / length)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "%zu patterns of %zu bytes pass the limit of %" PRIu64
                       " MiB; lower --per-length",
                       count, length, SL_MOST_PATTERN_SET_BYTES / SL_MIB);
    return sl_text_fits(text, length, error);
}

static GPtrArray *draw(const sl_text *text, const sl_text *lacking, sl_draw kind, bool ignore_case,
                       size_t length, size_t count, sl_random *random, GError **error) {
    if (!check_fit(text, length, count, error))
        return NULL;
    g_autoptr(GArray) starts_before = count_starts(text, length);
    const drawer self = {text,         lacking,     g_bytes_get_data(text->bytes, NULL),
                         length,       ignore_case, random,
                         starts_before};
    g_autoptr(GPtrArray) patterns = sl_patterns_new();
    g_autofree uint8_t *pattern = g_malloc(length);
    for (size_t i = 0; i < count; i++) {
        if (kind == SL_DRAW_PRESENT) {
            memcpy(pattern, place_of_whole_characters(&self), length);
        } else if (!draw_missing(&self, kind, pattern)) {
            sl_fail(error, SL_EXIT_BAD_INPUT,
                    "--draw %s: found no pattern of length %zu that %s lacks", sl_draw_words[kind],
                    length, text->name);
            return NULL;
        }
        g_ptr_array_add(patterns, g_bytes_new(pattern, length));
    }
    return g_steal_pointer(&patterns);
}

GPtrArray *sl_patterns_draw(const sl_text *text, sl_draw kind, bool ignore_case, size_t length,
                            size_t count, sl_random *random, GError **error) {
    return draw(text, text, kind, ignore_case, length, count, random, error);
}

GPtrArray *sl_patterns_draw_for_source(const sl_text *start, sl_draw kind, bool ignore_case,
                                       size_t length, size_t count, sl_random *random,
                                       GError **error) {
    return draw(start, start->source ? start->source : start, kind, ignore_case, length, count,
                random, error);
}
