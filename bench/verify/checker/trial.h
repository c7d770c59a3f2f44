/* A trial: one pattern and one text, placed in memory one way, and searched in every mode. */
#ifndef SL_BENCH_VERIFY_CHECKER_TRIAL_H
#define SL_BENCH_VERIFY_CHECKER_TRIAL_H

#include "bench/verify/protocol.h"
#include "toolchain/code/load.h"

#define SL_WILDCARD '?'

/* Symbols are 32 bits wide here, whatever the kernel takes. */
typedef struct {
    uint32_t *symbols;
    size_t length;
} sl_symbols;

/* From 0 to 63, a place is that many symbols into a cache line, with bait on both sides. */
enum { SL_AT_START = 64, SL_AT_END }; /* against the guard page before it, or after it */

/* What a SMART file is denied, to see whether it needs it. */
typedef enum {
    SL_DENY_NOTHING,
    SL_DENY_TEXT_WRITES,
    SL_DENY_AFTER_TEXT,
    SL_DENY_BEFORE_TEXT,
    SL_DENY_AFTER_PATTERN,
    SL_DENY_BEFORE_PATTERN,
    SL_DENIALS
} sl_denial;

typedef struct {
    sl_symbols pattern, text;
    bool pattern_at_end; /* and the tables; else they are at the start */
    unsigned text_place;
    uint64_t hint_seed; /* 0: the text's own frequencies */
    bool wildcards, ignore_case;
    size_t capacity, allowance; /* of the search that stops and resumes */
    sl_denial denial;
} sl_trial;

/* The calls of a trial, in order. */
typedef enum { SL_PREPARING, SL_COUNTING, SL_FINDING, SL_LISTING, SL_RESUMING } sl_phase;

typedef struct {
    sl_fault fault;
    sl_phase phase;
    char what[240];
} sl_finding;

/* What the process that runs trials shares with the one that watches it. */
typedef struct {
    sl_trial trial;
    sl_finding finding;
    volatile uint64_t beats;
    uint64_t searches; /* that were checked */
    uint64_t declined;
    bool finished;
    bool leaks;
} sl_shared_state;

/* The kernel under test. */
typedef struct {
    const sl_kernel *kernel;
    const sl_checker_task *task;
    size_t shortest, longest; /* the pattern lengths that both of those allow */
    sl_shared_state *shared;
    int output;          /* a memory file, for what it prints */
    const char *printed; /* that file, mapped */
} sl_subject;

/* Whether the task asks for searches that ignore case, or that do not, and the kernel takes them.
 */
static inline bool sl_subject_tries(const sl_subject *subject, bool ignore_case) {
    return (ignore_case ? subject->task->ignore_case : subject->task->exact_case) &&
           sl_takes_case(subject->kernel, ignore_case);
}

#endif
