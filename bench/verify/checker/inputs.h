/* Patterns and texts that bring out faults. */
#ifndef SL_BENCH_VERIFY_CHECKER_INPUTS_H
#define SL_BENCH_VERIFY_CHECKER_INPUTS_H

#include "bench/verify/checker/trial.h"
#include "system/random.h"

typedef enum {
    SL_LETTERS,    /* a, b, c, ... */
    SL_EDGE_BYTES, /* 0, 255, 128, 127, ... */
    SL_LOOKALIKES, /* symbols that agree in their low bits */
    SL_PALETTES
} sl_palette;

typedef struct {
    sl_palette palette;
    size_t size;  /* up to 256 */
    size_t width; /* bytes a symbol */
} sl_alphabet;

typedef enum {
    SL_RANDOM,
    SL_PERIODIC,
    SL_FIBONACCI,
    SL_ONE_ODD, /* one letter, but for one place */
    SL_RUN,     /* one letter */
    SL_SHAPES
} sl_shape;

/* Distinct for each index below 256, and a code point that UTF-8 can hold. */
uint32_t sl_letter(sl_alphabet alphabet, size_t index);

/* The number's digits, as letters. */
void sl_spell(sl_symbols *string, size_t length, sl_alphabet alphabet, size_t number);

void sl_make_string(sl_symbols *string, size_t length, sl_shape shape, sl_alphabet alphabet,
                    sl_random *random);

/* Copies of the pattern, near misses, its starts and its ends, with up to `gap` random letters
 * between them. */
void sl_make_patchwork(sl_symbols *text, size_t length, sl_symbols pattern, size_t gap,
                       sl_alphabet alphabet, sl_random *random);

/* As much of the pattern as fits at `at`. */
void sl_plant(sl_symbols *text, size_t at, sl_symbols pattern);

#endif
