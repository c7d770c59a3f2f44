#include "analysis/dispatch/slots.h"

#include <math.h>

/* Texts that differ by less than these factors share a class. */
static const double size_gap = 3, letters_gap = 1.6;

/* Every match is listed in batches, or found by asking for the first one again and again. */
static bool speaks_for(const sl_workload_info *workload, const sl_slot *table) {
    return workload->ignore_case == table->ignore_case &&
           (workload->mode == table->mode || (workload->mode == SL_ALL && table->mode == SL_FIRST));
}

uint64_t sl_call_bytes(const sl_workload_info *workload) {
    return workload->text_bytes / workload->spans;
}

static uint64_t size(const sl_case *one) {
    return one->given_bytes ? one->given_bytes : sl_call_bytes(one->contest->workload);
}

static uint64_t letters(const sl_case *one) {
    return one->contest->workload->letters;
}

/* Where a workload's class ends: midway across the first wide gap above it. */
static uint64_t class_bound(const GArray *cases, const sl_slot *table, const sl_case *own,
                            uint64_t (*statistic)(const sl_case *), double wide_gap) {
    for (uint64_t top = statistic(own); top > 0;) {
        uint64_t next = SL_NO_BOUND;
        for (guint i = 0; i < cases->len; i++) {
            const sl_case *other = &g_array_index(cases, sl_case, i);
            if (speaks_for(other->contest->workload, table) && statistic(other) > top)
                next = MIN(next, statistic(other));
        }
        if (next == SL_NO_BOUND)
            break;
        if ((double)next >= wide_gap * (double)top)
            return (uint64_t)sqrt((double)top * (double)next);
        top = next;
    }
    return SL_NO_BOUND;
}

double sl_slot_weight(const sl_slot *slot) {
    double weight = 0;
    for (guint i = 0; i < slot->cases->len; i++)
        weight += g_array_index(slot->cases, sl_case, i).weight;
    return weight;
}

bool sl_same_table(const sl_slot *left, const sl_slot *right) {
    return left->mode == right->mode && left->ignore_case == right->ignore_case;
}

bool sl_same_class(const sl_slot *left, const sl_slot *right) {
    return sl_same_table(left, right) && left->max_text == right->max_text &&
           left->max_letters == right->max_letters;
}

static int table_order(const sl_slot *a, const sl_slot *b) {
    const uint64_t keys[][2] = {{a->ignore_case, b->ignore_case},
                                {a->mode, b->mode},
                                {a->max_text, b->max_text},
                                {a->max_letters, b->max_letters},
                                {a->length, b->length}};
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

static void clear_slot(void *slot) {
    g_array_unref(((sl_slot *)slot)->cases);
}

static void file_case(GArray *slots, const GArray *cases, const sl_case *one, sl_slot own) {
    own.max_text = class_bound(cases, &own, one, size, size_gap);
    own.max_letters = class_bound(cases, &own, one, letters, letters_gap);
    own.length = one->contest->workload->length;
    guint at = 0;
    while (at < slots->len && table_order(&g_array_index(slots, sl_slot, at), &own) < 0)
        at++;
    if (at == slots->len || table_order(&g_array_index(slots, sl_slot, at), &own) != 0) {
        own.cases = g_array_new(FALSE, FALSE, sizeof(sl_case));
        g_array_insert_val(slots, at, own);
    }
    g_array_append_vals(g_array_index(slots, sl_slot, at).cases, one, 1);
}

GArray *sl_make_slots(const GArray *cases) {
    GArray *slots = g_array_new(FALSE, FALSE, sizeof(sl_slot));
    g_array_set_clear_func(slots, clear_slot);
    for (guint i = 0; i < cases->len; i++) {
        const sl_case *one = &g_array_index(cases, sl_case, i);
        for (sl_mode mode = SL_COUNT; mode <= SL_ALL; mode++) {
            const sl_slot table = {mode, .ignore_case = one->contest->workload->ignore_case};
            if (speaks_for(one->contest->workload, &table))
                file_case(slots, cases, one, table);
        }
    }
    return slots;
}
