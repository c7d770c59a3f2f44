/* Where a reader puts a text, piece by piece. */
#ifndef SL_BENCH_TEXT_SINK_H
#define SL_BENCH_TEXT_SINK_H

#include "system/error.h"

typedef struct {
    const char *file; /* its path, if the text is a folder; else NULL */
    const char *name; /* of a sequence, which ignores case; else NULL */
} sl_record;

typedef struct sl_sink {
    /* Comes before a record's bytes. The strings last only for the call. */
    void (*record)(struct sl_sink *sink, const sl_record *record);
    void (*bytes)(struct sl_sink *sink, const uint8_t *bytes, size_t size);
    bool satisfied; /* set by the sink: it needs no more */
} sl_sink;

#endif
