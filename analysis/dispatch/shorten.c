#include "analysis/dispatch/shorten.h"

#include "analysis/dispatch/table.h"
#include "system/lists.h"
#include "toolchain/amalgam/amalgam.h"

#include <math.h>

enum { MOST_TRIED = 40 }; /* each takes about a tenth of a second */

/* The best table that does without some kernels. */
typedef struct {
    sl_choice_rules rules;
    GPtrArray *banned; /* of kernels' names, interned */
    GArray *slots;
    double loss; /* the weighted mean of the slots' */
} attempt;

static void free_attempt(void *data) {
    attempt *self = data;
    g_ptr_array_unref(self->banned);
    g_array_unref(self->slots);
    g_free(self);
}

static const sl_slot *slot_of(const attempt *self, guint index) {
    return &g_array_index(self->slots, sl_slot, index);
}

static bool is_allowed(const void *context, const sl_case *where, const sl_row *row) {
    const attempt *self = context;
    return !g_ptr_array_find(self->banned, g_intern_string(row->variant->kernel), NULL) &&
           self->rules.can_hold(self->rules.context, where, row);
}

/* A slot that had a choice in `full`, and has none now, makes the loss infinite. */
static attempt *new_attempt(const GArray *cases, sl_choice_rules rules, GPtrArray *banned,
                            const attempt *full) {
    attempt *self = g_new(attempt, 1);
    *self = (attempt){rules, banned, .loss = 0};
    self->slots = sl_choose(cases, (sl_choice_rules){rules.most_variants, is_allowed, self});
    double weights = 0;
    for (guint i = 0; i < self->slots->len; i++) {
        const sl_slot *slot = slot_of(self, i);
        weights += sl_slot_weight(slot);
        if (slot->choice.variant)
            self->loss += sl_slot_weight(slot) * slot->loss;
        else if (full && slot_of(full, i)->choice.variant)
            self->loss = INFINITY;
    }
    self->loss /= weights;
    return self;
}

static bool fits(const attempt *self, const sl_export_plan *plan) {
    g_autoptr(json_t) choices = sl_choices_json(self->slots, NULL, NULL);
    sl_export_plan trial = *plan;
    trial.choices = choices;
    return sl_plan_fits(&trial);
}

/* Of interned names. */
static GPtrArray *kernels_in(const attempt *self) {
    GPtrArray *kernels = g_ptr_array_new();
    for (guint i = 0; i < self->slots->len; i++) {
        const sl_variant_info *variant = slot_of(self, i)->choice.variant;
        void *name = variant ? (void *)g_intern_string(variant->kernel) : NULL;
        if (name && !g_ptr_array_find(kernels, name, NULL))
            g_ptr_array_add(kernels, name);
    }
    return kernels;
}

static bool was_made(const GPtrArray *attempts, GPtrArray *banned) {
    for (guint i = 0; i < attempts->len; i++) {
        const GPtrArray *other = ((const attempt *)attempts->pdata[i])->banned;
        bool same = other->len == banned->len;
        for (guint k = 0; same && k < other->len; k++)
            same = g_ptr_array_find(banned, other->pdata[k], NULL);
        if (same)
            return true;
    }
    return false;
}

/* Adds an attempt without each further kernel of the one at `index`, and keeps those after it in
 * the order of their losses. */
static void branch(GPtrArray *attempts, guint index, const GArray *cases) {
    const attempt *parent = attempts->pdata[index];
    g_autoptr(GPtrArray) kernels = kernels_in(parent);
    for (guint i = 0; i < kernels->len; i++) {
        g_autoptr(GPtrArray) banned = g_ptr_array_copy(parent->banned, NULL, NULL);
        g_ptr_array_add(banned, kernels->pdata[i]);
        if (was_made(attempts, banned))
            continue;
        attempt *child =
            new_attempt(cases, parent->rules, g_steal_pointer(&banned), attempts->pdata[0]);
        guint at = index + 1;
        while (at < attempts->len && ((const attempt *)attempts->pdata[at])->loss <= child->loss)
            at++;
        g_ptr_array_insert(attempts, (int)at, child);
    }
}

static char *describe_cost(const attempt *full, const attempt *kept, size_t lines) {
    g_autoptr(GPtrArray) lost = kernels_in(full), held = kernels_in(kept);
    for (guint i = 0; i < held->len; i++)
        g_ptr_array_remove(lost, held->pdata[i]);
    guint worst = 0;
    double most = 0;
    bool rough = false;
    for (guint i = 0; i < kept->slots->len; i++) {
        const double loss = slot_of(kept, i)->loss - slot_of(full, i)->loss;
        const sl_contest *race = g_array_index(slot_of(kept, i)->cases, sl_case, 0).contest;
        const sl_candidate choice = slot_of(kept, i)->choice;
        rough |= choice.variant && sl_place_candidate(race, choice).contest != race;
        worst = loss > most ? i : worst;
        most = fmax(loss, most);
    }
    g_autofree char *names = sl_list_in_words(lost);
    g_autofree char *peak = g_strdup_printf(", and %.0f%% more at length %" G_GUINT64_FORMAT,
                                            100 * expm1(most), slot_of(kept, worst)->length);
    return g_strdup_printf(
        "To stay within %zu lines and few kernels, tuned.c does without %s. In the %s that cost "
        "%.0f%% more time%s. With --isa all there is no such limit.",
        lines, names, rough ? "brief screen, which may understate it," : "race",
        100 * fmax(expm1(kept->loss - full->loss), 0),
        kept->slots->len > 1 && most >= 0.005 ? peak : "");
}

GArray *sl_choose_to_fit(const GArray *cases, sl_choice_rules rules, const sl_export_plan *plan,
                         char **cost) {
    rules.can_hold = rules.can_hold ? rules.can_hold : sl_catalogue_holds;
    g_autoptr(GPtrArray) attempts = g_ptr_array_new_with_free_func(free_attempt);
    attempt *full = new_attempt(cases, rules, g_ptr_array_new(), NULL);
    g_ptr_array_add(attempts, full);
    *cost = NULL;
    for (guint i = 0; i < MIN(attempts->len, MOST_TRIED); i++) {
        const attempt *next = attempts->pdata[i];
        if (isinf(next->loss))
            break;
        if (fits(next, plan)) {
            *cost = i > 0 ? describe_cost(full, next, sl_line_limit(plan)) : NULL;
            return g_array_ref(next->slots);
        }
        branch(attempts, i, cases);
    }
    *cost = g_strdup_printf("No choice among the kernels that raced fits in %zu lines, so tuned.c "
                            "is longer, and holds the fastest.",
                            sl_line_limit(plan));
    return g_array_ref(full->slots);
}
