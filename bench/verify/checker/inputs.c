#include "bench/verify/checker/inputs.h"

#include <string.h>

uint32_t sl_letter(sl_alphabet alphabet, size_t index) {
    const uint32_t i = (uint32_t)index;
    if (alphabet.palette == SL_LETTERS)
        return ('a' + i) & 255;
    if (alphabet.palette == SL_EDGE_BYTES) {
        const uint32_t from_edge = i / 4;
        const uint32_t edges[] = {from_edge, 255 - from_edge, 128 + from_edge, 127 - from_edge};
        return edges[i % 4];
    }
    static const uint32_t high_parts[][4] = {
        {0, 0x80, 0x40, 0xc0}, {0, 0x100, 0xff00, 0x8000}, {0, 0x10000, 0x100, 0x100100}};
    return high_parts[alphabet.width / 2][i % 4] | (('!' + i / 4) & 63);
}

void sl_spell(sl_symbols *string, size_t length, sl_alphabet alphabet, size_t number) {
    string->length = length;
    for (size_t i = length; i-- > 0; number /= alphabet.size)
        string->symbols[i] = sl_letter(alphabet, number % alphabet.size);
}

static uint32_t any_letter(sl_alphabet alphabet, sl_random *random) {
    return sl_letter(alphabet, (sl_random_next(random) >> 32) * alphabet.size >> 32);
}

static void make_fibonacci(uint32_t *symbols, size_t length, sl_alphabet alphabet) {
    for (size_t i = 0; i < MIN(length, 2); i++)
        symbols[i] = sl_letter(alphabet, i);
    for (size_t shorter = 1, done = 2; done < length;) {
        memcpy(symbols + done, symbols, MIN(shorter, length - done) * sizeof *symbols);
        done += shorter;
        shorter = done - shorter;
    }
}

void sl_make_string(sl_symbols *string, size_t length, sl_shape shape, sl_alphabet alphabet,
                    sl_random *random) {
    uint32_t *symbols = string->symbols;
    string->length = length;
    if (shape == SL_FIBONACCI) {
        make_fibonacci(symbols, length, alphabet);
        return;
    }
    const size_t period = shape == SL_RANDOM     ? length
                          : shape == SL_PERIODIC ? 2 + sl_random_below(random, length / 2 + 1)
                                                 : 1;
    for (size_t i = 0; i < length; i++)
        symbols[i] = i >= period                        ? symbols[i - period]
                     : period > 1 || shape == SL_RANDOM ? any_letter(alphabet, random)
                                                        : sl_letter(alphabet, 0);
    if (shape == SL_ONE_ODD && length > 0) {
        const size_t places[] = {0, length - 1, length / 2, sl_random_below(random, length)};
        symbols[places[sl_random_below(random, G_N_ELEMENTS(places))]] = sl_letter(alphabet, 1);
    }
}

void sl_plant(sl_symbols *text, size_t at, sl_symbols pattern) {
    memcpy(text->symbols + at, pattern.symbols,
           MIN(pattern.length, text->length - at) * sizeof *text->symbols);
}

void sl_make_patchwork(sl_symbols *text, size_t length, sl_symbols pattern, size_t gap,
                       sl_alphabet alphabet, sl_random *random) {
    enum { COPY, NEAR_MISS, START, END, KINDS };
    text->length = length;
    for (size_t at = 0; at < length;) {
        for (size_t left = sl_random_below(random, gap + 1); left > 0 && at < length; left--)
            text->symbols[at++] = any_letter(alphabet, random);
        const size_t kind = sl_random_below(random, KINDS);
        const size_t cut = sl_random_below(random, pattern.length);
        const sl_symbols piece = {pattern.symbols + (kind == END ? cut : 0),
                                  pattern.length - (kind >= START ? cut : 0)};
        sl_plant(text, at, piece);
        if (kind == NEAR_MISS && at + cut < length)
            text->symbols[at + cut] = any_letter(alphabet, random);
        at += piece.length;
    }
    if (length >= pattern.length && sl_random_below(random, 2))
        sl_plant(text, length - pattern.length, pattern);
}
