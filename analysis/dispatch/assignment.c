#include "analysis/dispatch/assignment.h"

#include <glib.h>
#include <math.h>

/* What must be gained, as a share of the overall time, to earn another variant. */
static const double variant_price = 0.003;
static const double unserved_price = 1000;

static size_t cheapest(const double *totals, size_t count) {
    size_t best = 0;
    for (size_t i = 1; i < count; i++)
        best = totals[i] < totals[best] ? i : best;
    return best;
}

/* The cheapest path through the slots over the variants in use (Viterbi), and its cost. */
static double best_path(const sl_assignment *problem, const bool *in_use, size_t *choices) {
    const size_t count = problem->variants;
    g_autofree double *totals = g_new0(double, count);
    g_autofree size_t *came_from = g_new0(size_t, problem->slots *count);
    for (size_t slot = 0; slot < problem->slots; slot++) {
        const size_t best = cheapest(totals, count);
        const double switched = totals[best] + problem->switch_prices[slot];
        for (size_t v = 0; v < count; v++) {
            came_from[slot * count + v] = totals[v] <= switched ? v : best;
            totals[v] = in_use[v] ? fmin(totals[v], switched) +
                                        fmin(problem->costs[slot * count + v], unserved_price)
                                  : (double)INFINITY;
        }
    }
    size_t v = cheapest(totals, count);
    const double total = totals[v];
    for (size_t slot = problem->slots; slot-- > 0; v = came_from[slot * count + v])
        choices[slot] = isinf(problem->costs[slot * count + v]) ? SL_NO_CHOICE : v;
    return total;
}

static bool is_excluded(const sl_assignment *problem, const bool *in_use, size_t variant) {
    for (size_t other = 0; problem->exclusive && other < problem->variants; other++)
        if (in_use[other] && problem->exclusive[variant * problem->variants + other])
            return true;
    return false;
}

void sl_assign_slots(const sl_assignment *problem, size_t *choices) {
    for (size_t slot = 0; slot < problem->slots; slot++)
        choices[slot] = SL_NO_CHOICE;
    if (problem->variants == 0)
        return;
    g_autofree bool *in_use = g_new(bool, problem->variants);
    for (size_t v = 0; v < problem->variants; v++)
        in_use[v] = true;
    for (size_t used = problem->variants; used > 1; used--) {
        const double with_all = best_path(problem, in_use, choices);
        bool any_excluded = false;
        for (size_t v = 0; v < problem->variants; v++)
            any_excluded |= in_use[v] && is_excluded(problem, in_use, v);
        size_t spare = 0;
        double least_loss = INFINITY;
        for (size_t v = 0; v < problem->variants; v++) {
            if (!in_use[v] || (any_excluded && !is_excluded(problem, in_use, v)))
                continue;
            in_use[v] = false;
            const double loss = best_path(problem, in_use, choices) - with_all;
            in_use[v] = true;
            spare = loss <= least_loss ? v : spare;
            least_loss = fmin(loss, least_loss);
        }
        if (!any_excluded && used <= problem->most_variants && least_loss > variant_price)
            break;
        in_use[spare] = false;
    }
    best_path(problem, in_use, choices);
}
