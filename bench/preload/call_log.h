/* The recorder's segment: exact totals for each needle, and a sample of its calls.
 *
 * Space is only ever appended, and a record is linked in by one atomic step once it is whole. So no
 * writer waits for another, and one that is killed leaves nothing half done.
 *
 * Sampling. Lay a needle's calls end to end, each as long as the bytes that it searched plus a
 * fixed cost; that sum is its `work`. Cut it into blocks, and give each a share between 0 and 1
 * from a low-discrepancy sequence. A call is kept if its block's share of the work so far is within
 * a quota. Shares never change and work outgrows the quota, so what qualifies at the end was kept
 * along the way: an even sample of about one quota, in runs of consecutive calls. */
#ifndef SL_BENCH_PRELOAD_CALL_LOG_H
#define SL_BENCH_PRELOAD_CALL_LOG_H

#include "bench/preload/segment.h"

#include <stdbool.h>

#define SL_LOG_BYTES (64 << 20)
#define SL_SMALLEST_PAGE 4096
#define SL_CALL_WORK 48
#define SL_BLOCK_WORK (32 << 10)
#define SL_PIECE_BYTES (256 << 10)
/* A quota is a fortieth of the work, within these bounds. A branch predictor would learn a smaller
 * sample, and a larger one would slow a short run. */
#define SL_WORK_A_QUOTA 40
#define SL_LEAST_QUOTA (1 << 20)
#define SL_MOST_QUOTA (4 << 20)

enum {
    SL_MOST_NEEDLES = 4096, /* further needles share one tally for each function */
    SL_MOST_NEEDLE_BYTES = 4 << 20,
    SL_LONGEST_NEEDLE = 64 << 10, /* a longer one is counted, and never copied */
    SL_NEEDLE_SLOTS = 4 * SL_MOST_NEEDLES,
    SL_STRIPES = 8,       /* threads count apart, so that they seldom share a cache line */
    SL_OWNED_STRIPES = 2, /* the first threads to search have one each, and the others share */
    SL_RECENT_TEXTS = 1024,
};

typedef uint32_t sl_log_offset; /* in sl_call_log.records; 0 is none */

/* Bytes of the program's, followed by a NUL. */
typedef struct {
    uint64_t address;
    uint32_t size;
    uint32_t placed; /* the collector's */
    char bytes[];
} sl_logged_text;

typedef struct {
    sl_log_offset previous, previous_block; /* the last in its stripe; and with another share */
    sl_log_offset pattern;                  /* an sl_logged_text */
    sl_log_offset text; /* likewise; the call has `bytes` of it, from `skipped` on */
    uint32_t skipped, bytes, searched;
    float share;
    uint64_t given;
    uint16_t within_block;
    uint8_t found, ends_call;
} sl_logged_call;

/* NOLINTBEGIN(*.Padding): what every call reads is kept off the lines that calls write */
typedef struct {
    _Alignas(64) _Atomic uint64_t calls;
    _Atomic uint64_t searched, hits, longest;
    _Atomic uint64_t quiet_until; /* the work at which a call may next join the sample */
    _Atomic sl_log_offset last_sampled;
} sl_stripe;

typedef struct {
    uint64_t hash; /* of the function and the needle */
    uint32_t function;
    sl_log_offset pattern; /* none in the tally of further needles */
    /* Every long call is timed, and a weighted sample of the short ones. */
    _Alignas(64) _Atomic int64_t long_ns;
    _Atomic int64_t long_calls, short_ns, short_weight;
    _Atomic uint64_t blocks; /* of work that the stripes have finished */
    _Atomic float quota;     /* the part of one that was last allowed, and so the least */
    sl_stripe stripes[SL_STRIPES];
} sl_tally;

typedef struct {
    sl_segment_head head;
    _Alignas(64) _Atomic uint64_t used; /* of `records`; it may run past their end */
    _Atomic uint64_t needles, needle_bytes, threads;
    _Atomic int64_t recorder_ns;
    _Atomic uint64_t other_locale; /* not 0 if strcasestr ran where case is not ASCII's */
    sl_tally further[SL_LIBC_FUNCTIONS];
    _Atomic sl_log_offset tallies[SL_NEEDLE_SLOTS];      /* by hash, with linear probing */
    _Atomic sl_log_offset recent_texts[SL_RECENT_TEXTS]; /* by address */
    _Alignas(64) char records[SL_LOG_BYTES];
} sl_call_log;
/* NOLINTEND(*.Padding) */

/* The part of a quota that it takes to keep the call, once its needle has done `work`. It never
 * falls as work grows. */
static inline double sl_quota_needed(float share, uint16_t within_block, uint64_t work) {
    const double small = (double)work / SL_LEAST_QUOTA, large = (double)work / SL_MOST_QUOTA;
    const double quotas = small < SL_WORK_A_QUOTA   ? small
                          : large > SL_WORK_A_QUOTA ? large
                                                    : SL_WORK_A_QUOTA;
    return share * quotas + (double)within_block / SL_LEAST_QUOTA;
}

#endif
