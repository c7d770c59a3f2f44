#include "analysis/dispatch/cases.h"
#include "toolchain/catalog/isa.h"

#include <string.h>

static bool is_form_of(const sl_variant_info *variant, sl_candidate candidate) {
    return candidate.at_widest ? variant->key_without_isa == candidate.variant->key_without_isa
                               : variant->key == candidate.variant->key;
}

sl_placing sl_place_candidate(const sl_contest *race, sl_candidate candidate) {
    sl_placing widest = {NULL, NULL};
    for (const sl_contest *contest = race; contest; contest = contest->screen) {
        for (guint i = 0; i < contest->rows->len; i++) {
            const sl_row *row = contest->rows->pdata[i];
            if (sl_row_timed(row) && is_form_of(row->variant, candidate) &&
                (!widest.row ||
                 sl_isa_rank(row->variant->isa) < sl_isa_rank(widest.row->variant->isa)))
                widest = (sl_placing){contest, row};
        }
    }
    return widest;
}

/* `workloads` holds a GArray of sl_case for each. A machine's newer race replaces its older. */
static void file_case(GPtrArray *workloads, sl_case added) {
    guint w = 0;
    while (w < workloads->len &&
           !sl_workloads_comparable(
               g_array_index((GArray *)workloads->pdata[w], sl_case, 0).contest->workload,
               added.contest->workload))
        w++;
    if (w == workloads->len)
        g_ptr_array_add(workloads, g_array_new(FALSE, FALSE, sizeof(sl_case)));
    GArray *cases = workloads->pdata[w];
    guint at = 0;
    while (at < cases->len && strcmp(g_array_index(cases, sl_case, at).machine, added.machine) != 0)
        at++;
    g_array_set_size(cases, MAX(cases->len, at + 1));
    g_array_index(cases, sl_case, at) = added;
}

/* The races of `machine` (NULL: of any) on the workloads that at least `least` machines ran. */
static GArray *find_cases(const GPtrArray *views, const char *machine, guint least) {
    g_autoptr(GPtrArray) workloads = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
    for (guint v = 0; v < views->len; v++) {
        const sl_view *view = views->pdata[v];
        for (guint c = 0; c < view->contests->len; c++) {
            const sl_contest *contest = view->contests->pdata[c];
            if (contest->race && sl_contest_winner(contest) &&
                (!machine || strcmp(machine, view->machine) == 0))
                file_case(workloads, (sl_case){contest, view->machine, .weight = 1});
        }
    }
    GArray *all = g_array_new(FALSE, FALSE, sizeof(sl_case));
    for (guint i = 0; i < workloads->len; i++) {
        const GArray *cases = workloads->pdata[i];
        if (cases->len >= least)
            g_array_append_vals(all, cases->data, cases->len);
    }
    return all;
}

GArray *sl_shared_cases(const GPtrArray *views) {
    return find_cases(views, NULL, 2);
}

GArray *sl_machine_cases(const GPtrArray *views, const char *machine) {
    return find_cases(views, machine, 1);
}
