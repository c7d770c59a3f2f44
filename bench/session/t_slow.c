#include "bench/session/t_slow.h"

#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

#include "kernels/accessors.h"

enum { TEXT_BYTES = 16384, UNROLL = 3, TRIALS = 15 };

typedef struct {
    int32_t skip[256];
    uint8_t text[TEXT_BYTES + UNROLL + 1];
    uint8_t pattern[8];
    size_t m;
} trial;

/* The paper's loop. The text ends in a sentinel, the only symbol whose entry is always 0. */
static size_t search(const trial *work) {
    const uint8_t *text = work->text;
    const size_t m = work->m;
    size_t matches = 0;
    for (size_t end = m - 1; end < TEXT_BYTES; end++) {
        size_t step = (size_t)work->skip[text[end]];
        while (step != 0)
            SL_REPEAT(UNROLL, step = (size_t)work->skip[text[end += step]]);
        if (end >= TEXT_BYTES)
            break;
        size_t j = 0;
        while (j < m - 1 && text[end - (m - 1) + j] == work->pattern[j])
            j++;
        matches += j == m - 1;
    }
    return matches;
}

static double nanoseconds(trial *work, int32_t entry) {
    /* Through a volatile pointer, the call can be neither dropped nor fitted to this input. */
    size_t (*const volatile opaque_search)(const trial *) = search;
    for (size_t c = 1; c < 256; c++)
        work->skip[c] = entry;
    struct timespec before, after;
    clock_gettime(CLOCK_MONOTONIC, &before);
    opaque_search(work);
    clock_gettime(CLOCK_MONOTONIC, &after);
    return (double)(after.tv_sec - before.tv_sec) * 1e9 + (double)(after.tv_nsec - before.tv_nsec);
}

float sl_calibrate_t_slow(void) {
    trial work = {.pattern = "PATTERN", .m = 7};
    for (size_t i = 0; i < TEXT_BYTES; i++)
        work.text[i] = (uint8_t)('a' + i % 26);
    /* Interruptions only add time, so the least of each is kept. */
    double leaving = INFINITY, staying = INFINITY;
    for (int i = 0; i < TRIALS; i++) {
        leaving = fmin(leaving, nanoseconds(&work, 0));
        staying = fmin(staying, nanoseconds(&work, 1));
    }
    /* A clock too coarse to see the runs must not give a ratio of 0 or infinity. */
    return (float)(fmax(leaving, 1) / fmax(staying, 1));
}
