/* A range of bytes in a text. */
#ifndef SL_BENCH_TEXT_SPAN_H
#define SL_BENCH_TEXT_SPAN_H

#include <stdint.h>

typedef struct {
    uint64_t at, bytes;
} sl_span;

#endif
