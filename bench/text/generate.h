/* Generated texts. A longer one starts with the shorter one of the same arguments. */
#ifndef SL_BENCH_TEXT_GENERATE_H
#define SL_BENCH_TEXT_GENERATE_H

#include "system/error.h"

#define SL_MOST_LETTERS 1000000

/* Equally likely letters: a-z, A-Z, 0-9, then the other bytes. An alphabet of more than 256 is
 * of Unicode characters, in UTF-8, and spaces fill what room the last one leaves. */
GBytes *sl_generate_random(size_t alphabet, size_t bytes, uint64_t seed);

/* Each byte is drawn from `letters`. */
GBytes *sl_generate_letters(const char *letters, size_t bytes, uint64_t seed);

/* `unit`, again and again. */
GBytes *sl_generate_periodic(const char *unit, size_t bytes);

/* abaababaabaab... */
GBytes *sl_generate_fibonacci(size_t bytes);

#endif
