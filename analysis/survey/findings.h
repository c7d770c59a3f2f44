/* What a survey found. As JSON it is its run's note "survey", the body of `survey --json`, and a
 * reference survey. All its strings are interned. */
#ifndef SL_SURVEY_FINDINGS_H
#define SL_SURVEY_FINDINGS_H

#include "analysis/stats/statistics.h"
#include "bench/results/results.h"

typedef enum {
    SL_UNROLL_CHOICE,
    SL_TABLE_CHOICE,
    SL_COMPILER_CHOICE,
    SL_LEVEL_CHOICE,
    SL_BUILD_CHOICES
} sl_build_choice;

/* In JSON; the first two are also the names of axes. */
extern const char *const sl_build_choice_keys[SL_BUILD_CHOICES];

/* One point of the grid. A value is NULL where the kernel has no such axis. */
typedef struct {
    const char *values[SL_BUILD_CHOICES];
} sl_build_point;

/* In how many choices they differ. */
size_t sl_points_apart(sl_build_point left, sl_build_point right);

/* Times that are not shown to differ count as alike once they are known to lie within this. */
#define SL_ALIKE_WITHIN 1.03

typedef enum {
    SL_NOT_VARIED,
    SL_UNDECIDED,
    SL_MATTERS,
    SL_HARDLY_MATTERS /* by less than that */,
    SL_DOES_NOT_MATTER
} sl_choice_outcome;

typedef struct {
    const char *value;
    sl_estimate time; /* over the recommended build's */
    bool fastest;     /* or tied with the fastest */
} sl_tried_value;

/* One choice, with the other three as recommended. */
typedef struct {
    sl_choice_outcome outcome;
    GArray *values;    /* of sl_tried_value, fastest first; without O0 */
    sl_estimate worth; /* the last one's time over the first one's; NaN if only one was timed */
} sl_choice_finding;

typedef struct {
    sl_build_point point;
    sl_estimate time; /* over the recommended build's; NaN if the two did not race */
    const char *code_hash;
} sl_timed_build;

/* The race of every kernel on one kind of text. */
typedef struct {
    const char *kind; /* "English" */
    size_t length;
    const char *winner; /* a label; NULL if there was no race */
    const char *reason; /* why not */
    size_t ties;
    sl_estimate speed;
    const char *unit;
    sl_estimate surveyed, libc; /* their times over the winner's */
} sl_fastest_search;

typedef struct {
    unsigned level;
    uint64_t bytes;
    double latency; /* in cycles; NaN if it was not measured */
} sl_surveyed_cache;

typedef struct {
    const char *name; /* by brand and microarchitecture */
    bool is_virtual;
    double ghz, misprediction_cycles; /* NaN if they were not measured */
    GArray *caches;                   /* of sl_surveyed_cache */
    bool probed_shared;               /* the probes never had the core to themselves */
} sl_surveyed_cpu;

typedef struct {
    const char *date, *version, *compilers, *searches;
    double shared; /* the share of samples in which the core was; NaN if that is not known */
    bool noisy;
} sl_survey_conditions;

typedef struct {
    const char *kernel;
    const char *subject; /* its label, without the four choices */
    bool of_the_paper;   /* it is one of Hume and Sunday's, whose defaults are their choices */
    sl_surveyed_cpu cpu;
    sl_survey_conditions conditions;

    sl_build_point recommended;
    json_t *axes;      /* all of the recommended build's */
    const char *label; /* likewise */
    sl_estimate gbps;
    sl_choice_finding choices[SL_BUILD_CHOICES];
    sl_estimate unoptimised; /* the time at O0 over the recommended build's; or NaN */
    const char *exceptions;  /* sentences on workloads that prefer another build; or "" */

    /* The kernel's own unroll factor and table type; without those axes, the default build. */
    sl_build_point usual;
    const char *usual_label; /* NULL if it was not timed */
    sl_estimate gain;        /* its time over the recommended build's */
    const char *why;         /* sentences, or "" */

    GArray *grid;    /* of sl_timed_build */
    GArray *fastest; /* of sl_fastest_search */
} sl_survey;

/* With empty lists. */
sl_survey *sl_survey_new(void);
void sl_survey_free(sl_survey *survey);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(sl_survey, sl_survey_free)

json_t *sl_survey_json(const sl_survey *survey);

/* The error says which part is amiss. */
sl_survey *sl_survey_from_json(json_t *json, GError **error);

/* NULL unless the run is a finished survey. */
sl_survey *sl_run_survey(const sl_run *run);

/* Whether all four choices are. */
bool sl_survey_is_decided(const sl_survey *survey);

/* NULL if that value was not timed. */
const sl_tried_value *sl_find_tried_value(const sl_choice_finding *finding, const char *value);

#endif
