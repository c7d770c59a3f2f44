/* hostile [--avx2] TUNED.c...
 *
 * Counts in texts made to defeat filters. For each kind of input and length, it prints the most
 * that the library or any of the files takes, as a multiple of two-way's time. */
#include "parts/rivals.h"

#include <math.h>
#include <skiploop.h>
#include <stdio.h>
#include <string.h>

enum { TEXT_BYTES = 1 << 20, ROUNDS = 15, LONGEST = 16384 };

static const size_t lengths[] = {2, 4, 8, 9, 16, 17, 32, 64, 100, 256, 1024, 4096, LONGEST};

typedef enum { NOWHERE, FIRST, MIDDLE, LAST } place;

/* The pattern is the start of the text, with one byte changed at `flaw`. */
static const struct {
    const char *name;
    size_t period; /* b at each multiple of it but 1, and a elsewhere; 0 for the Fibonacci word */
    place flaw;
} inputs[] = {
    {"aⁿ, aᵐ", 1, NOWHERE},
    {"aⁿ, aᵐ⁻¹b", 1, LAST},
    {"aⁿ, baᵐ⁻¹", 1, FIRST},
    {"aⁿ, b in the middle", 1, MIDDLE},
    {"period 2", 2, NOWHERE},
    {"period 2, last byte changed", 2, LAST},
    {"period 7", 7, NOWHERE},
    {"period 7, middle changed", 7, MIDDLE},
    {"period 20", 20, NOWHERE},
    {"period 20, middle changed", 20, MIDDLE},
    {"period 100, last byte changed", 100, LAST},
    {"Fibonacci", 0, NOWHERE},
    {"Fibonacci, last byte changed", 0, LAST},
};

static void fill(uint8_t *text, size_t period) {
    if (period > 0) {
        for (size_t i = 0; i < TEXT_BYTES; i++)
            text[i] = period > 1 && i % period == period - 1 ? 'b' : 'a';
        return;
    }
    text[0] = 'a'; /* the word is its own image under a to ab, b to a */
    for (size_t from = 0, to = 0; to < TEXT_BYTES; from++) {
        const bool was_a = text[from] == 'a';
        text[to++] = 'a';
        if (was_a && to < TEXT_BYTES)
            text[to++] = 'b';
    }
}

static void make_pattern(uint8_t *pattern, size_t m, const uint8_t *text, place flaw) {
    memcpy(pattern, text, m);
    if (flaw != NOWHERE)
        pattern[flaw == FIRST ? 0 : flaw == MIDDLE ? m / 2 : m - 1] ^= 'a' ^ 'b';
}

/* A match here comes early, so this times sl_count if there is one, and otherwise sl_memmem. */
static size_t by_library(const void *tables, const void *pattern, size_t m, const void *text,
                         size_t n) {
    (void)tables;
    return sl_memmem(text, n, pattern, m) ? sl_count(text, n, pattern, m) : 0;
}

/* rivals[0] is two-way. */
static bool print_row(const sl_rival *rivals, size_t count, size_t input, double *most,
                      GError **error) {
    static uint8_t text[TEXT_BYTES], pattern[LONGEST];
    g_autofree double *seconds = g_new(double, count);
    fill(text, inputs[input].period);
    printf("| %s |", inputs[input].name);
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        sl_counting_task task = {text, {pattern}, TEXT_BYTES, lengths[i], 1, {0}};
        make_pattern(pattern, task.m, text, inputs[input].flaw);
        sl_counting_task_solve(&task);
        if (!sl_race(rivals, count, &task, ROUNDS, seconds, error))
            return false;
        double ratio = 0;
        for (size_t rival = 1; rival < count; rival++)
            ratio = fmax(ratio, seconds[rival] / seconds[0]);
        printf(" %.2f |", ratio);
        *most = fmax(*most, ratio);
    }
    puts("");
    return true;
}

static bool benchmark(char **arguments, GError **error) {
    const bool avx2 = g_strcmp0(*arguments, "--avx2") == 0;
    char **paths = arguments + avx2;
    size_t count = 1 + g_strv_length(paths);
    if (count == 1)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "usage: hostile [--avx2] TUNED.c...");
    g_autofree sl_rival *rivals = g_new(sl_rival, count + 1);
    if (!sl_rival_load(rivals, "two-way", "two-way", (sl_rival_build){0}, error))
        return false;
    for (size_t i = 1; i < count; i++)
        if (!sl_rival_load(&rivals[i], paths[i - 1], paths[i - 1],
                           (sl_rival_build){.cflags = avx2 ? "-DSL_FORCE_AVX2" : ""}, error))
            return false;
    static const sl_kernel library = {.count = by_library};
    if (!avx2) /* the linked library cannot be kept from AVX-512 */
        rivals[count++] = (sl_rival){.name = "the library", .kernel = &library};
    sl_stay_on_this_cpu();
    printf("\n| time over two-way's |");
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++)
        printf(" %zu |", lengths[i]);
    printf("\n|---|");
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++)
        printf("---|");
    puts("");
    double most = 0;
    for (size_t input = 0; input < G_N_ELEMENTS(inputs); input++)
        if (!print_row(rivals, count, input, &most, error))
            return false;
    printf("\nThe most is %.2f.\n", most);
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    benchmark(argv + MIN(argc, 1), &error);
    return sl_finish("hostile", error);
}
