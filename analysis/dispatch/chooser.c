#include "analysis/dispatch/chooser.h"

#include "analysis/dispatch/assignment.h"
#include "system/order.h"
#include "toolchain/amalgam/exportable.h"
#include "toolchain/catalog/isa.h"

#include <math.h>
#include <string.h>

/* Those that come this close to a slot's best may serve the whole table better than it does. */
enum { FINALISTS_A_SLOT = 3 };
static const double finalist_reach = 1.1;

typedef struct {
    sl_choice_rules rules;
    bool several_machines;
    GHashTable *failed; /* of variants' keys */
} chooser;

/* tuned.c carries no flags, so only the default build speaks for it. */
bool sl_catalogue_holds(const void *isa, const sl_case *where, const sl_row *row) {
    (void)where;
    const sl_isa *own = sl_isa_named(row->variant->isa);
    if (isa && own && !sl_isa_includes(isa, own))
        return false;
    if (row->variant->origin != SL_ORIGIN_SKIPLOOP || !row->variant->default_build)
        return false;
    g_autofree char *spec = sl_spec_without_isa(row->variant);
    g_autoptr(sl_variant) variant = sl_variant_new(spec, NULL);
    return variant && !sl_why_not_exportable(variant);
}

/* The logarithm of its time over the winners'; INFINITY unless it was timed in every case. */
static double loss_in(const chooser *self, const sl_slot *slot, sl_candidate candidate) {
    double sum = 0;
    double worst = 0;
    for (guint i = 0; i < slot->cases->len; i++) {
        const sl_case *one = &g_array_index(slot->cases, sl_case, i);
        const sl_placing placing = sl_place_candidate(one->contest, candidate);
        if (!placing.row || g_hash_table_contains(self->failed, placing.row->variant->key))
            return INFINITY;
        const double loss = log(sl_row_loss(placing.contest, placing.row).value);
        sum += one->weight * loss;
        worst = fmax(worst, loss);
    }
    return self->several_machines ? worst : sum / sl_slot_weight(slot);
}

typedef struct {
    double loss; /* first, for sl_by_number */
    sl_candidate candidate;
    uint32_t cell_id;
} contender;

/* Of contender, least loss first. tuned.c takes the first form that a CPU can run, so either all
 * machines run one form of a kernel, or each runs its widest. */
static GArray *contenders_in(const chooser *self, const sl_slot *slot) {
    GArray *contenders = g_array_new(FALSE, FALSE, sizeof(contender));
    const sl_case *first = &g_array_index(slot->cases, sl_case, 0);
    for (const sl_contest *contest = first->contest; contest; contest = contest->screen) {
        for (guint i = 0; i < contest->rows->len; i++) {
            const sl_row *row = contest->rows->pdata[i];
            if (!sl_row_timed(row) || !self->rules.can_hold(self->rules.context, first, row))
                continue;
            for (int widest = 0; widest <= (self->several_machines && row->variant->isa);
                 widest++) {
                const sl_candidate candidate = {row->variant, widest};
                const contender one = {loss_in(self, slot, candidate), candidate, row->cell->id};
                if (isfinite(one.loss) && sl_place_candidate(first->contest, candidate).row == row)
                    g_array_append_val(contenders, one);
            }
        }
    }
    g_array_sort(contenders, sl_by_number);
    return contenders;
}

static bool is_among(const GArray *contenders, sl_candidate candidate) {
    for (guint i = 0; i < contenders->len; i++) {
        const sl_candidate other = g_array_index(contenders, contender, i).candidate;
        if (other.at_widest == candidate.at_widest && other.variant->key == candidate.variant->key)
            return true;
    }
    return false;
}

/* Default variants are timed before their variations, and so win a tie. */
static int first_timed_first(const void *left, const void *right) {
    const contender *a = left;
    const contender *b = right;
    return (a->cell_id > b->cell_id) - (a->cell_id < b->cell_id);
}

/* Of contender. Sets each slot's least loss. */
static GArray *find_finalists(const chooser *self, const sl_slot *slots, size_t count,
                              double *least) {
    GArray *finalists = g_array_new(FALSE, FALSE, sizeof(contender));
    for (size_t s = 0; s < count; s++) {
        g_autoptr(GArray) contenders = contenders_in(self, &slots[s]);
        const contender *all = (const contender *)contenders->data;
        least[s] = contenders->len > 0 ? all[0].loss : 0;
        for (guint i = 0; i < MIN(contenders->len, FINALISTS_A_SLOT); i++)
            if (all[i].loss < least[s] + log(finalist_reach) &&
                !is_among(finalists, all[i].candidate))
                g_array_append_val(finalists, all[i]);
    }
    g_array_sort(finalists, first_timed_first);
    return finalists;
}

double sl_switch_ns(size_t searches) {
    const double misprediction_ns = 6;
    return misprediction_ns * (double)searches;
}

static double mispredicted_switches(const sl_slot *slots, size_t count, const sl_slot *in_class) {
    double price = 0;
    for (const sl_slot *slot = slots; slot < slots + count; slot++) {
        for (guint i = 0; sl_same_class(slot, in_class) && i < slot->cases->len; i++) {
            const sl_case *one = &g_array_index(slot->cases, sl_case, i);
            const sl_row *winner = sl_contest_winner(one->contest);
            const double switching =
                sl_switch_ns(one->contest->workload->patterns * one->contest->workload->spans);
            price += winner ? one->weight * log1p(switching / winner->time.value) : 0;
        }
    }
    return price;
}

/* Two variants of one kernel would put its source in the file twice. */
static bool *find_exclusive(const GArray *finalists) {
    const size_t count = finalists->len;
    bool *exclusive = g_new(bool, count *count + 1);
    for (size_t i = 0; i < count * count; i++) {
        const sl_variant_info *a = g_array_index(finalists, contender, i / count).candidate.variant;
        const sl_variant_info *b = g_array_index(finalists, contender, i % count).candidate.variant;
        exclusive[i] =
            g_str_equal(a->kernel, b->kernel) && a->key_without_isa != b->key_without_isa;
    }
    return exclusive;
}

/* For the slots of one table. */
static void choose_for_call(const chooser *self, sl_slot *slots, size_t count) {
    const double least_switch_price = 0.001;
    g_autofree double *least = g_new(double, count);
    g_autoptr(GArray) finalists = find_finalists(self, slots, count, least);
    const contender *all = (const contender *)finalists->data;
    double total = 0;
    for (size_t s = 0; s < count; s++)
        total += sl_slot_weight(&slots[s]);
    g_autofree double *costs = g_new(double, count * finalists->len + 1);
    g_autofree double *prices = g_new0(double, count);
    for (size_t s = 0; s < count; s++) {
        if (s > 0 && sl_same_class(&slots[s], &slots[s - 1]))
            prices[s] = least_switch_price + mispredicted_switches(slots, count, &slots[s]) / total;
        for (guint v = 0; v < finalists->len; v++)
            costs[s * finalists->len + v] =
                sl_slot_weight(&slots[s]) / total *
                fmax(loss_in(self, &slots[s], all[v].candidate) - least[s] - log(SL_LEAST_EFFECT),
                     0);
    }
    g_autofree size_t *choices = g_new(size_t, count);
    g_autofree bool *exclusive = find_exclusive(finalists);
    sl_assign_slots(&(sl_assignment){count, finalists->len, costs, prices, exclusive,
                                     self->rules.most_variants},
                    choices);
    for (size_t s = 0; s < count; s++) {
        if (choices[s] != SL_NO_CHOICE) {
            slots[s].choice = all[choices[s]].candidate;
            slots[s].loss = loss_in(self, &slots[s], slots[s].choice);
        }
    }
}

static void note_failures(GHashTable *failed, const sl_contest *race) {
    for (const sl_contest *contest = race; contest; contest = contest->screen) {
        for (guint i = 0; i < contest->rows->len; i++) {
            const sl_row *row = contest->rows->pdata[i];
            if (row->cell->status >= SL_WRONG)
                g_hash_table_add(failed, (void *)row->variant->key);
        }
    }
}

GArray *sl_choose(const GArray *cases, sl_choice_rules rules) {
    g_autoptr(GHashTable) failed = g_hash_table_new(NULL, NULL);
    chooser self = {rules, false, failed};
    self.rules.can_hold = rules.can_hold ? rules.can_hold : sl_catalogue_holds;
    for (guint i = 0; i < cases->len; i++) {
        const sl_case *one = &g_array_index(cases, sl_case, i);
        self.several_machines |=
            strcmp(one->machine, g_array_index(cases, sl_case, 0).machine) != 0;
        note_failures(failed, one->contest);
    }
    GArray *slots = sl_make_slots(cases);
    sl_slot *all = (sl_slot *)slots->data;
    for (guint first = 0, end = 0; first < slots->len; first = end) {
        while (end < slots->len && sl_same_table(&all[end], &all[first]))
            end++;
        choose_for_call(&self, all + first, end - first);
    }
    return slots;
}
