#include "counters/simulator/prefetcher.h"

#include <stdbool.h>
#include <stdlib.h>

enum { REACH = 64 }; /* lines from a stream's last, within which a miss belongs to it */

/* The nearest stream within reach, or else the least recently used, begun afresh. */
static sl_prefetch_stream *stream_of(sl_prefetcher *prefetcher, int64_t line) {
    sl_prefetch_stream *nearest = prefetcher->streams, *oldest = nearest;
    for (sl_prefetch_stream *stream = nearest; stream < prefetcher->streams + SL_STREAMS; stream++)
        nearest = llabs(line - stream->last) < llabs(line - nearest->last) ? stream : nearest;
    if (llabs(line - nearest->last) <= REACH)
        return nearest;
    for (sl_prefetch_stream *stream = oldest; stream < prefetcher->streams + SL_STREAMS; stream++)
        oldest = stream->used < oldest->used ? stream : oldest;
    *oldest = (sl_prefetch_stream){.last = line};
    return oldest;
}

static int64_t step_for(int64_t stride, int64_t previous_stride) {
    const bool same_way = stride * previous_stride > 0;
    if (same_way && llabs(stride) <= SL_PREFETCH_DEPTH / 2)
        return stride > 0 ? 1 : -1;
    return stride == previous_stride ? stride : 0;
}

sl_prefetches sl_prefetcher_observe(sl_prefetcher *prefetcher, int64_t line) {
    sl_prefetch_stream *stream = stream_of(prefetcher, line);
    const int64_t stride = line - stream->last;
    stream->used = ++prefetcher->clock;
    if (stride == 0)
        return (sl_prefetches){0};
    const int64_t step = step_for(stride, stream->stride);
    /* A stream that keeps its step needs only the lines beyond those that it has asked for. */
    const int64_t count = step == 0              ? 0
                          : step != stream->step ? SL_PREFETCH_DEPTH
                          : stride == step       ? 1
                                                 : llabs(stride);
    stream->last = line;
    stream->stride = stride;
    stream->step = step;
    return (sl_prefetches){line + step * (SL_PREFETCH_DEPTH - count + 1), step, count};
}
