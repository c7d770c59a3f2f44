/* The statistic by which a table of choices tells DNA from protein from prose. */
#ifndef SL_LETTERS_H
#define SL_LETTERS_H

#include "../interface.h"

/* How many byte values occur in a sample of at most 128 bytes: four stretches, spread over the
 * first 64 KiB, so that a search which ends early touches no distant page. */
SL_INLINE size_t sl_sample_letters(const uint8_t *t, size_t n) {
    uint8_t seen[256] = {0};
    if (n < 128) {
        for (size_t i = 0; i < n; i++)
            seen[t[i]] = 1;
    } else {
        const size_t gap = (n < 65536 ? n : 65536) / 4;
        for (size_t i = gap - 32; i < gap; i++)
            seen[t[i]] = seen[t[i + gap]] = seen[t[i + 2 * gap]] = seen[t[i + 3 * gap]] = 1;
    }
    uint8_t letters = 0;
    for (size_t c = 0; c < 256; c++)
        letters = (uint8_t)(letters + seen[c]);
    return letters;
}

#endif
