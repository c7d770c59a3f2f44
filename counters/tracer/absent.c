/* The tracer of a build that has no translator. */
#include "counters/tracer/tracer.h"

#ifndef SL_WITH_TRANSLATOR

const char *sl_tracer_lack(void) {
#ifdef __x86_64__
    return "skiploop was built without Zydis; run `sudo apt install libzydis-dev`, and build again";
#else
    return "the tracer translates only x86-64 code; use --counters sim";
#endif
}

sl_tracer *sl_tracer_new(sl_stream_reader reader, void *context, GError **error) {
    (void)reader, (void)context;
    sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", sl_tracer_lack());
    return NULL;
}

void sl_tracer_free(sl_tracer *tracer) {
    (void)tracer;
}

bool sl_tracer_call(sl_tracer *tracer, sl_traced_call call, GError **error) {
    (void)tracer, (void)call;
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "%s", sl_tracer_lack());
}

#endif
