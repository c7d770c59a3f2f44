/* Draws patterns from a text. */
#ifndef SL_BENCH_WORKLOAD_DRAW_H
#define SL_BENCH_WORKLOAD_DRAW_H

#include "bench/text/text.h"
#include "system/random.h"

typedef enum {
    SL_DRAW_PRESENT,  /* cut from the text */
    SL_DRAW_ABSENT,   /* of the text's bytes, in an order that it lacks */
    SL_DRAW_NEAR_MISS /* cut, then changed in one byte so that the text lacks it */
} sl_draw;

extern const char *const sl_draw_words[];

/* `count` patterns of one length, none across two records. The same seed gives the same ones. */
GPtrArray *sl_patterns_draw(const sl_text *text, sl_draw kind, bool ignore_case, size_t length,
                            size_t count, sl_random *random, GError **error);

/* Likewise, but those that are to be missing are so from all the text that `start` is a slice of.
 */
GPtrArray *sl_patterns_draw_for_source(const sl_text *start, sl_draw kind, bool ignore_case,
                                       size_t length, size_t count, sl_random *random,
                                       GError **error);

/* The stream of random numbers for one length, so that no length depends on another. */
sl_random sl_random_for_length(uint64_t seed, size_t length);

#endif
