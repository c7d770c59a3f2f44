/* real_files LIBRARY.so FILE...
 *
 * Looks for cliffs: searches on which the library is far slower than glibc's memmem. Each file is
 * searched as it is, and after the first 5,000 bytes of the file before, so that its character
 * changes on the way. Three texts that are known to mislead a filter come first. */
#include "parts/rivals.h"

#include <dlfcn.h>
#include <math.h>
#include <skiploop.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

enum { LEAST_BYTES = 64 << 10, MOST_BYTES = 2 << 20, BURST_BYTES = 5000, SHOWN = 8, REPEATS = 5 };

typedef enum { BY_GLIBC, BY_MEMMEM, BY_FINDER, BY_LIST, BY_COUNT, CALLS } call;
static const char *const call_names[CALLS] = {"glibc", "sl_memmem", "sl_finder_find",
                                              "sl_finder_list", "sl_count"};

/* Loaded, since the linked library cannot be held to one instruction set. */
static struct {
    __typeof__(sl_memmem) *memmem;
    __typeof__(sl_count) *count;
    __typeof__(sl_finder_new) *finder_new;
    __typeof__(sl_finder_find) *finder_find;
    __typeof__(sl_finder_list) *finder_list;
    __typeof__(sl_finder_free) *finder_free;
} ours;

static bool load_library(const char *path, GError **error) {
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
#define LOAD(call) (ours.call = dlsym(module, "sl_" #call))
    return (module && LOAD(memmem) && LOAD(count) && LOAD(finder_new) && LOAD(finder_find) &&
            LOAD(finder_list) && LOAD(finder_free)) ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s is no libskiploop", path);
}

typedef struct {
    const uint8_t *t, *p;
    size_t n, m;
    const sl_finder *finder;
} search;

typedef struct {
    double ratio; /* of the call's time to glibc's */
    char *what;
} finding;

/* In seconds. A search may take two microseconds, so GLib's clock is too coarse. */
static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

/* Every call finds all matches, overlaps included. */
static size_t count_by(call by, const search *s) {
    size_t count = 0, from = 0, listed, offsets[512];
    if (by == BY_COUNT)
        return ours.count(s->t, s->n, s->p, s->m);
    while (by == BY_LIST && (listed = ours.finder_list(s->finder, s->t, s->n, &from, offsets,
                                                       G_N_ELEMENTS(offsets))))
        count += listed;
    for (const uint8_t *at = s->t, *end = at + s->n; by != BY_LIST; at++, count++) {
        const size_t left = (size_t)(end - at);
        at = by == BY_FINDER ? ours.finder_find(s->finder, at, left)
                             : (by == BY_GLIBC ? memmem : ours.memmem)(at, left, s->p, s->m);
        if (!at)
            break;
    }
    return count;
}

/* The best of a few times. Repeats stop once no call is near a cliff. */
static bool race(search s, const char *name, GArray *findings, GError **error) {
    sl_finder *finder = ours.finder_new(s.p, s.m);
    s.finder = finder;
    double seconds[CALLS] = {0}, worst = INFINITY;
    size_t counts[CALLS] = {0};
    bool agree = true;
    for (size_t repeat = 0; repeat < REPEATS && worst > 1; repeat++) {
        worst = 0;
        for (call by = 0; by < CALLS; by++) {
            sl_before_timing();
            const double start = now();
            counts[by] = count_by(by, &s);
            seconds[by] = fmin(repeat ? seconds[by] : INFINITY, now() - start);
            worst = by == BY_GLIBC ? 0 : fmax(worst, seconds[by] / seconds[BY_GLIBC]);
            agree &= counts[by] == counts[BY_GLIBC];
        }
    }
    ours.finder_free(finder);
    for (call by = BY_MEMMEM; by < CALLS; by++) {
        const finding f = {
            seconds[by] / seconds[BY_GLIBC],
            g_strdup_printf("%s | %zu | %zu | %s", call_names[by], s.m, counts[by], name)};
        g_array_append_val(findings, f);
    }
    return agree || sl_fail(error, SL_EXIT_NEGATIVE, "the calls disagree on %s", name);
}

/* With patterns cut from the text; every other one has a byte from elsewhere in it. */
static bool race_text(const GByteArray *text, const char *name, GArray *findings, GError **error) {
    static const size_t lengths[] = {2, 4, 6, 9, 14, 24, 48, 100, 200, 512};
    static sl_random random = {1};
    for (size_t i = 0; i < G_N_ELEMENTS(lengths); i++) {
        const size_t m = lengths[i];
        g_autofree uint8_t *p = g_memdup2(text->data + sl_random_below(&random, text->len - m), m);
        if (sl_random_below(&random, 2))
            p[sl_random_below(&random, m)] = text->data[sl_random_below(&random, text->len)];
        if (!race((search){text->data, p, text->len, m, NULL}, name, findings, error))
            return false;
    }
    return true;
}

/* `prose` follows each burst. */
static bool race_known_cliffs(const GByteArray *prose, GArray *findings, GError **error) {
    g_autofree uint8_t *t = g_malloc(BURST_BYTES + prose->len);
    const size_t n = BURST_BYTES + prose->len;
    uint8_t p[512];
    memcpy(t + BURST_BYTES, prose->data, prose->len);
    for (size_t i = 0; i < BURST_BYTES; i++)
        t[i] = (uint8_t)g_ascii_toupper((char)prose->data[i]);
    if (!race((search){t, (const uint8_t *)"acknowledgement", n, 15, NULL}, "capitals first",
              findings, error))
        return false;
    for (size_t i = 0; i < BURST_BYTES; i++)
        t[i] = i % 493 == 492;
    if (!race((search){t, memset(p, 0, 512), n, 512, NULL}, "runs of 492 zeros first", findings,
              error))
        return false;
    memset(t, '0', BURST_BYTES);
    memset(p, '0', 398);
    p[398] = '4', p[399] = '2';
    return race((search){t, p, n, 400, NULL}, "the digit 0 first", findings, error);
}

static int by_falling_ratio(const void *left, const void *right) {
    const double a = ((const finding *)left)->ratio, b = ((const finding *)right)->ratio;
    return (a < b) - (a > b);
}

static void print_findings(GArray *findings, size_t files) {
    g_array_sort(findings, by_falling_ratio);
    const finding *all = &g_array_index(findings, finding, 0);
    size_t over_one = 0, over_two = 0;
    for (guint i = 0; i < findings->len; i++)
        over_one += all[i].ratio > 1, over_two += all[i].ratio > 2;
    printf(
        "\n%u searches in %zu files. Their median time is %.2f of glibc's; %zu take longer than "
        "glibc, and %zu over twice as long.\n\n"
        "| time over glibc's | call | pattern length | matches | text |\n|---|---|---|---|---|\n",
        findings->len, files, all[findings->len / 2].ratio, over_one, over_two);
    for (guint i = 0; i < MIN(findings->len, SHOWN); i++)
        printf("| %.2f | %s |\n", all[i].ratio, all[i].what);
}

static void clear_finding(void *data) {
    g_free(((finding *)data)->what);
}

static bool benchmark(char **paths, GError **error) {
    g_autoptr(GArray) findings = g_array_new(false, false, sizeof(finding));
    g_array_set_clear_func(findings, clear_finding);
    uint8_t burst[BURST_BYTES];
    size_t files = 0;
    if (*paths && !load_library(*paths++, error))
        return false;
    sl_stay_on_this_cpu();
    for (; *paths; paths++) {
        char *bytes = NULL;
        size_t size = 0;
        if (!g_file_get_contents(*paths, &bytes, &size, error))
            return false;
        g_autoptr(GByteArray) text = g_byte_array_new_take((uint8_t *)bytes, MIN(size, MOST_BYTES));
        if (size < LEAST_BYTES)
            continue;
        if ((files == 0 && !race_known_cliffs(text, findings, error)) ||
            !race_text(text, *paths, findings, error))
            return false;
        g_autofree char *name = g_strconcat(*paths, ", after another's start", NULL);
        if (files > 0 &&
            !race_text(g_byte_array_prepend(text, burst, BURST_BYTES), name, findings, error))
            return false;
        memcpy(burst, text->data + (files++ > 0 ? BURST_BYTES : 0), BURST_BYTES);
    }
    if (files == 0)
        return sl_fail(
            error, SL_EXIT_BAD_INPUT,
            "usage: real_files LIBRARY.so FILE...; only files of 64 KiB or more count, and the "
            "first should be prose");
    print_findings(findings, files);
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    benchmark(argv + MIN(argc, 1), &error);
    return sl_finish("real_files", error);
}
