/* What it means for two symbols to match, for the worker's reference and the checker's. */
#ifndef SL_BENCH_VERIFY_SYMBOLS_H
#define SL_BENCH_VERIFY_SYMBOLS_H

#include <stdbool.h>
#include <stdint.h>

#define SL_CASE_BIT 0x20U

static inline bool sl_is_ascii_letter(uint32_t symbol) {
    return (symbol >= 'a' && symbol <= 'z') || (symbol >= 'A' && symbol <= 'Z');
}

static inline bool sl_symbols_match(uint32_t a, uint32_t b, bool ignore_case) {
    return a == b || (ignore_case && (a ^ b) == SL_CASE_BIT && sl_is_ascii_letter(a));
}

#endif
