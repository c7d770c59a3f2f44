/* Writes a stream in the formats of other simulators, as it goes. */
#ifndef SL_COUNTERS_TRACED_TRACE_WRITER_H
#define SL_COUNTERS_TRACED_TRACE_WRITER_H

#include "counters/simulator/observer.h"

typedef enum { SL_DINERO, SL_CHAMPSIM, SL_LIBCACHESIM } sl_trace_format;

/* By enum value, and ends in NULL. */
extern const char *const sl_trace_format_words[];

typedef struct {
    sl_trace_format format;
    int output;          /* a descriptor */
    uint64_t line_bytes; /* libCacheSim's objects */
    /* Each call's data gets addresses of its own, so that no cache holds it from an earlier one. */
    bool cold;
} sl_trace_writer_setup;

typedef struct sl_trace_writer sl_trace_writer;

sl_trace_writer *sl_trace_writer_new(sl_trace_writer_setup setup);
void sl_trace_writer_free(sl_trace_writer *writer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_trace_writer, sl_trace_writer_free)

/* It lasts as long as the writer. */
const sl_observer *sl_trace_writer_observer(sl_trace_writer *writer);

/* Writes what is left. Returns the errno of the first write that failed, or 0. */
int sl_trace_writer_finish(sl_trace_writer *writer, uint64_t *records);

#endif
