/* Checks a kernel on texts long enough for it to sample, learn and change its plan: texts whose
 * letters change on the way, with matches and near misses planted, next to guard pages.
 * It needs libc alone, so that it also builds for another CPU. */
#ifndef SL_LONG_TEXTS_H
#define SL_LONG_TEXTS_H

#include "kernels/interface.h"
#include "system/random.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { LONGEST_TEXT = 5 << 19, LONGEST_PATTERN = 1 << 16, GUARD = 1 << 16 };

typedef struct {
    uint8_t *text, *pattern;
    size_t n, m;
    size_t *matches, count;
} trial;

/* Room for `bytes` between two guards, for the life of the process. */
static uint8_t *guarded(size_t bytes) {
    uint8_t *all = mmap(NULL, bytes + 2 * GUARD, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (all == MAP_FAILED || mprotect(all + GUARD, bytes, PROT_READ | PROT_WRITE) != 0)
        abort();
    return all + GUARD;
}

/* As likely to be in one power of two as in another. */
static size_t any_size(sl_random *random, size_t bits) {
    return sl_random_below(random, (size_t)2 << sl_random_below(random, bits));
}

static void fill_text(sl_random *random, uint8_t *text, size_t n) {
    static const size_t alphabets[] = {1, 2, 2, 3, 4, 4, 8, 20, 64, 256};
    const size_t first = sl_random_below(random, 256), step = 1 + sl_random_below(random, 128);
    for (size_t at = 0; at < n;) {
        const size_t letters = alphabets[sl_random_below(random, 10)];
        const size_t period = sl_random_below(random, 4) == 0 ? 1 + any_size(random, 7) : n;
        const size_t from = at, end = at + 1 + sl_random_below(random, n);
        for (; at < end && at < n; at++)
            text[at] = at - from >= period
                           ? text[at - period]
                           : (uint8_t)(first + step * sl_random_below(random, letters));
    }
}

static void plant(sl_random *random, const trial *t) {
    const size_t starts = t->n - t->m + 1;
    for (size_t copies = any_size(random, 9) % (starts / t->m + 2); copies > 0; copies--) {
        const size_t place = sl_random_below(random, 8);
        uint8_t *at =
            t->text + (place > 1 ? sl_random_below(random, starts) : place * (starts - 1));
        memcpy(at, t->pattern, t->m);
        if (sl_random_below(random, 2))
            at[sl_random_below(random, t->m)] ^= (uint8_t)(1 << sl_random_below(random, 8));
    }
}

static trial make_trial(sl_random *random, const sl_kernel *kernel, bool longest) {
    static uint8_t *texts, *patterns;
    static size_t matches[LONGEST_TEXT];
    if (!texts)
        texts = guarded(LONGEST_TEXT), patterns = guarded(LONGEST_PATTERN);
    trial t = {.matches = matches, .m = kernel->min_length + any_size(random, longest ? 4 : 11)};
    if (kernel->max_length != 0)
        t.m = 1 + (t.m - 1) % kernel->max_length;
    t.n = longest ? LONGEST_TEXT - any_size(random, 8)
                  : t.m + sl_random_below(random, (size_t)16 << sl_random_below(random, 14));
    const bool at_end = sl_random_below(random, 4) != 0;
    t.text = at_end ? texts + LONGEST_TEXT - t.n : texts;
    t.pattern = at_end ? patterns + LONGEST_PATTERN - t.m : patterns;
    fill_text(random, t.text, t.n);
    memcpy(t.pattern, t.text + sl_random_below(random, t.n - t.m + 1), t.m);
    if (sl_random_below(random, 3) == 0)
        t.pattern[sl_random_below(random, t.m)] ^= (uint8_t)(1 << sl_random_below(random, 8));
    plant(random, &t);
    for (size_t start = 0; start + t.m <= t.n; start++)
        if (t.text[start] == t.pattern[0] && memcmp(t.text + start, t.pattern, t.m) == 0)
            t.matches[t.count++] = start;
    return t;
}

/* Whether one call lists exactly the matches below the start at which it says that it stopped. */
static bool lists_rightly(const sl_kernel *kernel, const void *tables, const trial *t,
                          size_t capacity, size_t allowance) {
    static size_t offsets[LONGEST_TEXT + 1];
    sl_hits hits = sl_no_hits(SL_ALL, allowance);
    hits.offsets = offsets;
    hits.capacity = capacity;
    kernel->all(tables, t->pattern, t->m, t->text, t->n, &hits);
    size_t expected = 0;
    while (expected < t->count && t->matches[expected] < hits.resume)
        expected++;
    const bool may_stop = allowance != SL_NONE || hits.count == capacity;
    return hits.count == expected && (may_stop || hits.resume == SL_NONE) &&
           memcmp(offsets, t->matches, expected * sizeof *offsets) == 0;
}

/* What the kernel gets wrong, or NULL. */
static const char *fault_in(const sl_kernel *kernel, const trial *t) {
    static _Alignas(SL_TABLE_ALIGNMENT) uint8_t tables[1 << 16];
    if (kernel->table_bytes(t->m) > sizeof tables)
        return "table size";
    if (kernel->prepare)
        kernel->prepare(tables, t->pattern, t->m, &(sl_hints){.wildcard = -1});
    if (kernel->count(tables, t->pattern, t->m, t->text, t->n) != t->count)
        return "count";
    if (kernel->first(tables, t->pattern, t->m, t->text, t->n) !=
        (t->count ? t->matches[0] : SL_NONE))
        return "first match";
    if (!lists_rightly(kernel, tables, t, t->n + 1, SL_NONE))
        return "list";
    if (!lists_rightly(kernel, tables, t, t->count / 2 + 1, SL_NONE))
        return "list in little room";
    return lists_rightly(kernel, tables, t, t->n + 1, 0) ? NULL : "list with no allowance";
}

/* Runs the seeds below `seeds`, and prints the first failure. */
static bool passes_long_texts(const sl_kernel *kernel, size_t seeds) {
    for (size_t seed = 0; seed < seeds; seed++) {
        sl_random random = {seed};
        const trial t = make_trial(&random, kernel, seed % 200 == 0);
        const char *fault = fault_in(kernel, &t);
        if (fault) {
            fprintf(stderr, "%s: wrong %s with seed %zu (n = %zu, m = %zu)\n", kernel->name, fault,
                    seed, t.n, t.m);
            return false;
        }
    }
    return true;
}

#endif
