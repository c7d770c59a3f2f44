/* A workload: a text, patterns, a mode and a cache state. */
#ifndef SL_BENCH_WORKLOAD_WORKLOAD_H
#define SL_BENCH_WORKLOAD_WORKLOAD_H

#include "bench/calls/functions.h"
#include "bench/text/span.h"
#include "bench/workload/environment.h"
#include "kernels/interface.h"
#include "system/error.h"
#include "system/json.h"

typedef enum { SL_PREPARE_EACH, SL_PREPARE_ONCE } sl_prepare;
typedef enum { SL_WARM, SL_COLD, SL_COLD_TEXT, SL_COLD_TABLES } sl_cache_state;

/* One pattern, sought in each of a run of spans: a whole text, or its records or lines. */
typedef struct {
    sl_span pattern;
    uint64_t first_span, span_count;
} sl_job;

/* The calls of a recorded program that a workload replays: those of one function and needle. */
typedef struct {
    uint64_t calls; /* that the program made; 0 if the workload is no replay */
    sl_libc_function function;
    double weight;          /* those calls take this many times as long as a pass of the replay */
    double libc_ns, run_ns; /* what they took in the program, and what its whole run took */
    uint64_t all_needles;   /* of the recording, replayed or not */
    double all_libc_ns;
    uint64_t searched; /* bytes in a pass, to the end of each match */
    bool whole;        /* it has the needle's whole sample, not a half */
} sl_recorded_calls;

/* The jobs are `sets` sets of equal size. The first is the workload proper: matches and exact
 * counts are its totals. The others are work of the same shape, there so that a branch predictor
 * cannot learn a short search; a time is the mean of a set. */
typedef struct {
    char *name;    /* the text, as the user named it */
    char *note;    /* how it was read, sampled or generated; or NULL */
    char *purpose; /* tells a tuner's stages or a study's experiments apart; or NULL */
    GBytes *text;  /* workloads of one text share it */
    GBytes *patterns;
    GArray *spans; /* of sl_span, in `text` */
    GArray *jobs;  /* of sl_job, whose patterns are in `patterns` */
    size_t sets;
    sl_mode mode;
    sl_prepare prepare;
    sl_cache_state cache;
    sl_environment environment;
    /* In a replay, the jobs are runs of calls with one pattern, and spans may overlap. A NUL
     * follows the pattern and, unless the function is memmem, every span. */
    sl_recorded_calls recorded;
    bool lines;      /* each span is a line */
    uint64_t period; /* of a text that was repeated to its size; or 0 */
    uint64_t seed;
    sl_hints hints;     /* a t_slow of 0 asks the session to calibrate it */
    uint64_t text_hash; /* 0 has sl_workload_describe compute it */
} sl_workload;

/* With no spans or jobs yet: one set, count, each, warm, seed 1, and the text's byte frequencies.
 */
sl_workload *sl_workload_new(const char *name, GBytes *text);

/* Appends a job, with a copy of its pattern. */
void sl_workload_add_job(sl_workload *workload, const void *pattern, size_t m, size_t first_span,
                         size_t span_count);

/* How many searches the first set makes. */
size_t sl_workload_searches(const sl_workload *workload);

/* The words of the flags, by enum value; each list ends in NULL. */
extern const char *const sl_mode_words[], *const sl_prepare_words[], *const sl_cache_words[];

void sl_workload_free(sl_workload *workload);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_workload, sl_workload_free)

/* As results store it; bench/results/workload_info.h says what each member means. */
json_t *sl_workload_describe(const sl_workload *workload);

/* Appends what tells it from any other. */
void sl_workload_add_hashes(const sl_workload *workload, GString *hashes);

#endif
