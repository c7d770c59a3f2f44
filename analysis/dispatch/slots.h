/* Sorts cases into what tuned.c can tell apart: by call, text size, letters and pattern length. */
#ifndef SL_DISPATCH_SLOTS_H
#define SL_DISPATCH_SLOTS_H

#include "analysis/dispatch/cases.h"

#define SL_NO_BOUND UINT64_MAX

/* The searches that share a table and both bounds are a class; its slots differ in length. */
typedef struct {
    sl_mode mode; /* with the next, which of tuned.c's tables */
    bool ignore_case;
    uint64_t max_text, max_letters;
    uint64_t length;
    GArray *cases;       /* of sl_case */
    sl_candidate choice; /* its variant is NULL for the library's built-in strategy */
    double loss;         /* the logarithm of that choice's time over the winners' */
} sl_slot;

/* Of sl_slot, in the order of the table, with no choices yet. */
GArray *sl_make_slots(const GArray *cases);

double sl_slot_weight(const sl_slot *slot);

bool sl_same_table(const sl_slot *left, const sl_slot *right);
bool sl_same_class(const sl_slot *left, const sl_slot *right);

/* The bytes that one call searches: the text, or its mean line or record. */
uint64_t sl_call_bytes(const sl_workload_info *workload);

#endif
