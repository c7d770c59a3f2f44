/* Runs a function from a translated copy of its code, which logs every block and address. */
#ifndef SL_COUNTERS_TRACER_TRACER_H
#define SL_COUNTERS_TRACER_TRACER_H

#include "counters/stream/stream.h"
#include "system/error.h"

typedef struct sl_tracer sl_tracer;

/* Takes whole records. The traced code is paused at any point, perhaps inside malloc, so a reader
 * must not allocate or lock. */
typedef void (*sl_stream_reader)(void *context, const sl_stream_word *from,
                                 const sl_stream_word *to);

/* Why this build can trace nothing, or NULL. */
const char *sl_tracer_lack(void);

/* It follows the code of the modules that are loaded now, and handles SIGILL and SIGSEGV until it
 * is freed. A process has one at a time, and traces one thread. */
sl_tracer *sl_tracer_new(sl_stream_reader reader, void *context, GError **error);
void sl_tracer_free(sl_tracer *tracer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_tracer, sl_tracer_free)

/* A function of up to three integer or pointer arguments. */
typedef struct {
    void (*function)(void);
    uintptr_t arguments[3];
} sl_traced_call;

/* The reader has had all of its stream when this returns. Where the code cannot be followed, the
 * call runs to its end untraced, and the error says why. */
bool sl_tracer_call(sl_tracer *tracer, sl_traced_call call, GError **error);

#endif
