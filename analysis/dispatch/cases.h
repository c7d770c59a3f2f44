/* What a choice is made from: the races of one machine, or of several. */
#ifndef SL_DISPATCH_CASES_H
#define SL_DISPATCH_CASES_H

#include "analysis/views/view.h"

/* One machine's race on one workload. */
typedef struct {
    const sl_contest *contest;
    const char *machine;
    double weight; /* how much it matters, beside the others */
    void *owner;
    uint64_t given_bytes; /* to a call, if its workload counts only those up to a match; or 0 */
} sl_case;

/* Of sl_case, equally weighted: each machine's newest race of the workloads that several ran, by
 * workload and then by machine. */
GArray *sl_shared_cases(const GPtrArray *views);

/* Likewise, of all that one machine ran. */
GArray *sl_machine_cases(const GPtrArray *views, const char *machine);

/* A variant; or with `at_widest`, its form for the widest instruction set that each machine ran. */
typedef struct {
    const sl_variant_info *variant;
    bool at_widest;
} sl_candidate;

/* Where a candidate was timed: in a race, or else in its screen. Both are NULL if it was not. */
typedef struct {
    const sl_contest *contest;
    const sl_row *row;
} sl_placing;

sl_placing sl_place_candidate(const sl_contest *race, sl_candidate candidate);

#endif
