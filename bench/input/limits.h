/* How much is read. docs/workloads.md gives the reasons. */
#ifndef SL_BENCH_INPUT_LIMITS_H
#define SL_BENCH_INPUT_LIMITS_H

#include <stdint.h>

#define SL_KIB UINT64_C(1024)
#define SL_MIB (1024 * SL_KIB)
#define SL_GIB (1024 * SL_MIB)

/* Past these, a text is sampled. */
#define SL_WHOLE_TEXT_BYTES (256 * SL_MIB)
#define SL_WHOLE_TEXT_RECORDS (2 * SL_MIB)

/* Past these, the input is refused. */
#define SL_MOST_READ_BYTES (16 * SL_GIB) /* for measuring, after decompression */
#define SL_MOST_TEXT_BYTES (4 * SL_GIB)  /* --text-bytes, and generated texts */
#define SL_MOST_RECORDS (64 * SL_MIB)    /* within --text-bytes */
#define SL_MOST_DECODER_BYTES (128 * SL_MIB)
#define SL_MOST_PATTERN_BYTES (16 * SL_MIB)
#define SL_MOST_PATTERNS UINT64_C(1000000)
#define SL_MOST_PATTERN_SET_BYTES (128 * SL_MIB) /* drawn, of one length */
#define SL_MOST_PATTERN_FILE_BYTES (128 * SL_MIB)
#define SL_MOST_LIST_VALUES 4096 /* in --lengths or --text-bytes */
#define SL_MOST_WORKLOADS 10000
#define SL_MOST_CALLER_BYTES (2 * SL_GIB)

/* Where a text's start is enough, this much is still checked for damage. */
#define SL_CHECKED_BYTES (256 * SL_MIB)

/* A branch predictor learns a cycle of searches that is shorter than this. */
#define SL_ROTATION_BYTES (2 * SL_MIB)
/* A round has no time to repeat a cycle in which the caller reads this much. */
#define SL_ROTATION_CALLER_BYTES (2 * SL_GIB)

#endif
