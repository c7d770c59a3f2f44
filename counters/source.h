/* A counter source: what it is, and how it is tested and run. sources.c has the table of them. */
#ifndef SL_COUNTERS_SOURCE_H
#define SL_COUNTERS_SOURCE_H

#include "counters/work.h"
#include "system/error.h"
#include "system/json.h"

/* As typed; NULL where not given. */
typedef struct {
    char *source; /* "auto", or names with commas between */
    char *events, *group;
    GStrv l1, l2, ll, prefetch, tlb, page_size, core; /* every time that each was given */
} sl_counter_request;

/* The flags that only some sources take. */
typedef enum {
    SL_FLAG_EVENTS = 1 << 0,
    SL_FLAG_GROUP = 1 << 1,
    SL_FLAG_CACHES = 1 << 2, /* --l1 and --ll */
    SL_FLAG_L2 = 1 << 3,
    SL_FLAG_CORE = 1 << 4, /* --prefetch, --tlb, --page-size and --core */
} sl_counter_flag;

/* One value, as typed, of each flag that sets up a simulation; NULL where it was not given. */
typedef struct {
    const char *caches[3]; /* --l1, --l2 and --ll */
    const char *prefetch, *tlb, *page_size, *core;
    const json_t *core_json; /* in place of that file: what it would hold */
} sl_simulation_request;

/* The member of a simulator's counters that lists the counters of each further setting. */
#define SL_OTHER_SETTINGS "other_settings"

/* What a source is asked to count, and where. */
typedef struct {
    const sl_counter_request *request;
    int cpu;
    const json_t *machine;
    const char *const *events; /* the names of --events, without repeats; ends in NULL */
    sl_simulation_request simulation;
} sl_counter_needs;

typedef enum {
    SL_COUNTS_NOTHING,
    SL_COUNTS_FROM_TIMES, /* its figures follow from the timed samples */
    SL_COUNTS_MODEL_BUILD,
    SL_COUNTS_TIMED_CODE,
} sl_counter_subject;

typedef enum { SL_MEASURED, SL_EXACT, SL_SIMULATED } sl_count_kind;

/* What a source may need to know of a variant's machine code. */
typedef struct {
    const char *kernel;
    bool uses_avx512;
    bool avx512_by_axis;      /* it was built with isa=avx512 */
    bool base_march;          /* the compiler was free to use no extension */
    bool outside;             /* a peer or a user's memmem, which may choose its own instructions */
    const char *const *calls; /* functions outside itself; NULL, or ends in NULL */
} sl_code_facts;

/* Operations may be NULL. `counters` is always what self_test returned. */
typedef struct sl_counter_source {
    const char *name;
    const char *phrase; /* for footnotes: "from NAME (PHRASE)" */
    sl_counter_subject subject;
    bool hardware;                    /* it reads a PMU */
    bool slow;                        /* counting a search takes many times as long as running it */
    bool automatic;                   /* `auto` may take it */
    unsigned flags;                   /* the sl_counter_flags that it takes */
    unsigned chosen_by;               /* those that choose it, where no source is named */
    size_t settings_at_once;          /* that one run of the work can simulate */
    sl_count_kind kind;               /* of its metrics, but for: */
    const char *const *exact_metrics; /* NULL, or ends in NULL */

    /* Checks that it counts rightly here. Returns all that a worker needs to count with it:
     * {"source": its name, ...}. */
    json_t *(*self_test)(const struct sl_counter_source *self, const sl_counter_needs *needs,
                         GError **error);
    /* A simulator's counters for `needs->simulation`, without the test. */
    json_t *(*setting)(const sl_counter_needs *needs, GError **error);
    /* Words to follow the phrase when `auto` announces it, to be freed; or NULL. */
    char *(*remark)(const json_t *counters);
    /* Adds each metric of a row to `counts` as absent: for `reason` if it is one that `counters`
     * give, and otherwise for why they do not. */
    void (*absent)(const json_t *counters, const char *reason, json_t *counts);
    /* Each returns a sentence to be freed, or NULL: why this code can have no counts, and how the
     * code that is counted differs from the code that was timed. */
    char *(*cannot_count)(const sl_code_facts *code, const json_t *machine);
    char *(*caveat)(const sl_code_facts *code, const json_t *machine);

    /* Whether counting with these involves a timing. */
    bool (*times)(const json_t *counters);

    /* The command line under which `program` (which ends in NULL) can call the rest. */
    GStrv (*wrap_command)(const json_t *counters, const char *const *program);
    /* Makes what `count` needs from one piece of work to the next. */
    void *(*open)(const json_t *counters, int cpu, GError **error);
    void (*close)(void *opened);
    /* Returns the counts of `work`, and may add to `details`. For counters with SL_OTHER_SETTINGS,
     * that member of `details` has a {"counts", "details"} for each. */
    json_t *(*count)(const json_t *counters, void *opened, const sl_work *work, json_t *details,
                     GError **error);
    /* For the callbacks of that work, where flushing a line has no effect on the source's caches:
     * takes these bytes out of them, and perhaps others of the same sets. */
    void (*evict)(const void *start, size_t bytes);
} sl_counter_source;

/* Whether it must count on the measuring core, one cell at a time. */
bool sl_counts_alone(const sl_counter_source *source, const json_t *counters);

/* For a simulator's self-test: fails unless each of --events is among its `metrics`. */
bool sl_simulates_events(const char *const *metrics, const sl_counter_needs *needs, GError **error);

#endif
