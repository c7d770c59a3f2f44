/* The best single choice for several machines, or for one. */
#ifndef SL_ANALYSIS_DISPATCH_MACHINES_H
#define SL_ANALYSIS_DISPATCH_MACHINES_H

#include "analysis/results/view.h"

/* A machine's newest race of one workload. */
typedef struct {
    const char *machine;
    const sl_contest *contest;
} sl_machine_contest;

/* Of sl_machine_contest, for the workloads that several machines ran: by workload, then by machine.
 */
GArray *sl_shared_races(const GPtrArray *views);

/* Likewise, for all that one machine ran. */
GArray *sl_machine_races(const GPtrArray *views, const char *machine);

/* Where a variant was timed: in a race, or else in its screen. Both are NULL if it was not. */
typedef struct {
    const sl_contest *contest;
    const json_t *row;
} sl_placing;

/* What stands for another machine's `row`: the same variant, or else the same but for its
 * instruction set, at the widest that ran. */
sl_placing sl_counterpart(const sl_contest *race, const json_t *row);

/* Searches that tuned.c cannot tell apart: one mode, one pattern length and about one size. */
typedef struct {
    const char *mode; /* count or first */
    double length, least_bytes, most_bytes;
    GArray *entrants; /* of sl_machine_contest */
    /* The exportable kernel whose worst loss to an entrant's winner is least: its sl_placing
     * for each entrant. Empty if none ran on them all. */
    GArray *placings;
    char *kernel; /* its spec, without the instruction set if that differs; or NULL */
    guint worst;  /* the entrant that loses most */
} sl_slot;

/* Of sl_slot, by mode, size and length. */
GPtrArray *sl_choose(const GArray *entrants);

/* The "choices" of sl_amalgamate. Bounds lie midway between what was measured. */
json_t *sl_slot_choices(const GPtrArray *slots);

#endif
