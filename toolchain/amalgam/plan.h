/* What tuned.c is written from. */
#ifndef SL_TOOLCHAIN_AMALGAM_PLAN_H
#define SL_TOOLCHAIN_AMALGAM_PLAN_H

#include "system/json.h"
#include "toolchain/amalgam/calls.h"
#include "toolchain/catalog/isa.h"

#define SL_USUAL_PREFIX "sl_tuned"

/* --functions and --isa. */
typedef struct {
    sl_call_set calls; /* none: the usual ones, and those that there are choices for */
    const sl_isa *isa; /* the only one, beside a portable fall-back; NULL for all */
    bool every_isa;    /* that was asked for, and is not just the default */
} sl_export_scope;

/* Either may be NULL. */
bool sl_parse_scope(const char *functions, const char *isa, sl_export_scope *scope, GError **error);

/* Lengths of patterns; none if `longest` is 0. */
typedef struct {
    size_t shortest, longest;
} sl_length_range;

#define SL_EVERY_LENGTH ((sl_length_range){0, SIZE_MAX})
bool sl_is_every_length(sl_length_range lengths);

/* "patterns of 2 to 5 bytes", "every pattern" and the like. */
char *sl_describe_lengths(sl_length_range lengths);

/* It borrows all that it points to. */
typedef struct {
    const char *prefix;
    sl_export_scope scope;
    json_t *choices;   /* as sl_read_choices takes them; other searches get the library's */
    json_t *frequency; /* the 256 byte frequencies that kernels get as a hint; or NULL */
    size_t
        shortest_text; /* that was tuned for: the library's choices for shorter ones come first */
    sl_length_range to_libc[SL_CALLS]; /* what memmem, strstr and strcasestr leave to libc */
    /* For the opening comment. Any may be NULL. */
    const char *started, *command; /* of the run, as sl_run has them */
    const char *machine, *data;
    const char *gain; /* as measured, in a sentence */
    const char *cost; /* of the tuned variants that were left out to keep the file short */
} sl_export_plan;

/* The calls that the file will have. */
sl_call_set sl_planned_calls(const sl_export_plan *plan);

/* Whether it leaves every search of each of those to libc. */
bool sl_only_calls_libc(const sl_export_plan *plan);

/* The note "tuning". It holds neither the start nor the command, which are the run's, nor the gain.
 */
json_t *sl_plan_json(const sl_export_plan *plan);
bool sl_read_plan(json_t *tuning, sl_export_plan *plan, GError **error);

#endif
