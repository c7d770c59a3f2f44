/* The memory that skiploop shares with every process of a command. It is a System V segment, which
 * needs no file and no descriptor, counts against no file size limit, and goes with its last user.
 */
#ifndef SL_BENCH_PRELOAD_SEGMENT_H
#define SL_BENCH_PRELOAD_SEGMENT_H

#include "bench/calls/functions.h"

#include <stdatomic.h>
#include <stdint.h>

/* Each holds "ID TOKEN", in decimal. */
#define SL_RECORDER_VARIABLE "SKIPLOOP_RECORDER"
#define SL_CROSSCHECK_VARIABLE "SKIPLOOP_CROSSCHECK"

/* Every segment begins with this. */
typedef struct {
    uint64_t token;            /* tells it from a later segment with the same id */
    _Atomic uint64_t programs; /* how many have attached: one for each exec */
} sl_segment_head;

/* What crosscheck.c counts. */
typedef struct {
    sl_segment_head head;
    _Atomic uint64_t calls[SL_LIBC_FUNCTIONS], wrong[SL_LIBC_FUNCTIONS];
    _Atomic uint64_t other_locale_calls; /* of strcasestr; not among `calls` */
} sl_crosscheck_counts;

#endif
