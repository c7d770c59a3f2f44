#include "analysis/views/view.h"

#include "analysis/results/captions.h"
#include "analysis/study/claims/findings.h"

#include <string.h>

static void free_view(void *data) {
    sl_view *view = data;
    g_ptr_array_unref(view->contests);
    g_ptr_array_unref(view->rankings);
    g_free(view->machine);
    g_free(view);
}

static bool same_model_of_cpu(const sl_run *left, const sl_run *right) {
    static const char *const traits[] = {"cpu", "architecture", "caches", "features"};
    for (size_t i = 0; i < G_N_ELEMENTS(traits); i++) {
        const json_t *mine = json_object_get(left->machine, traits[i]);
        const json_t *theirs = json_object_get(right->machine, traits[i]);
        if (mine != theirs && !json_equal(mine, theirs))
            return false;
    }
    return true;
}

static bool shares_a_claim(const sl_view *view, const sl_run *run) {
    g_autoptr(GPtrArray) findings = sl_run_findings(run);
    for (guint r = 0; r < view->rankings->len; r++) {
        g_autoptr(GPtrArray) others =
            sl_run_findings(((const sl_ranking *)view->rankings->pdata[r])->run);
        if (sl_findings_overlap(findings, others))
            return true;
    }
    return false;
}

static bool shares_a_workload(const sl_view *view, const sl_run *run) {
    for (guint i = 0; i < run->workloads->len; i++)
        for (guint j = 0; j < view->contests->len; j++)
            if (sl_workloads_comparable(run->workloads->pdata[i],
                                        ((const sl_contest *)view->contests->pdata[j])->workload))
                return true;
    return false;
}

/* Each tuning or survey is an answer of its own, and a workload's rivals must come from one run. */
static bool can_join(const sl_view *view, const sl_ranking *ranking) {
    const sl_run *run = ranking->run;
    if (g_strcmp0(run->command, "tune") == 0 || g_strcmp0(run->command, "survey") == 0 ||
        g_strcmp0(run->command, view->first->command) != 0 ||
        (ranking->baseline && view->baseline && ranking->baseline->key != view->baseline->key) ||
        !same_model_of_cpu(run, view->first))
        return false;
    return g_strcmp0(run->command, "study") == 0 ? !shares_a_claim(view, run)
                                                 : !shares_a_workload(view, run);
}

static sl_view *view_for(GPtrArray *views, const sl_ranking *ranking) {
    for (guint i = 0; i < views->len; i++)
        if (can_join(views->pdata[i], ranking))
            return views->pdata[i];
    sl_view *view = g_new(sl_view, 1);
    *view = (sl_view){.first = ranking->run,
                      .rankings = g_ptr_array_new_with_free_func((GDestroyNotify)sl_ranking_free),
                      .contests = g_ptr_array_new()};
    g_ptr_array_add(views, view);
    return view;
}

static void add_run(GPtrArray *views, const sl_run *run, const char *baseline) {
    sl_ranking *ranking = sl_ranking_new(run, baseline);
    sl_view *view = view_for(views, ranking);
    view->baseline = view->baseline ? view->baseline : ranking->baseline;
    g_ptr_array_add(view->rankings, ranking);
    g_ptr_array_extend(view->contests, ranking->contests, NULL, NULL);
}

static void number_namesakes(const sl_view *view) {
    g_autoptr(GHashTable) uses = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint i = 0; i < view->contests->len; i++) {
        sl_contest *contest = view->contests->pdata[i];
        char *name =
            g_strjoin("\n", sl_caption_condition(contest), sl_caption_length(contest), NULL);
        contest->namesakes = GPOINTER_TO_UINT(g_hash_table_lookup(uses, name));
        g_hash_table_insert(uses, name, GUINT_TO_POINTER(contest->namesakes + 1));
    }
}

static int in_order_shown(const void *left, const void *right) {
    const sl_contest *a = *(sl_contest *const *)left;
    const sl_contest *b = *(sl_contest *const *)right;
    const int order = a->race != b->race ? b->race - a->race
                                         : strcmp(sl_caption_setting(a), sl_caption_setting(b));
    if (order != 0)
        return order;
    if (a->workload->text_bytes != b->workload->text_bytes)
        return a->workload->text_bytes < b->workload->text_bytes ? -1 : 1;
    return (a->workload->length > b->workload->length) -
           (a->workload->length < b->workload->length);
}

/* A screen is its race's search on no more of the text. */
static void find_screen(const sl_view *view, sl_contest *race) {
    for (guint i = 0; race->race && i < view->contests->len; i++) {
        const sl_contest *other = view->contests->pdata[i];
        if (other->workload->purpose == SL_FOR_SCREEN &&
            sl_same_search(other->workload, race->workload) &&
            other->workload->text_bytes <= race->workload->text_bytes &&
            (!race->screen || other->workload->text_bytes > race->screen->workload->text_bytes))
            race->screen = other;
    }
}

static char *name_machine(const sl_run *run, const GPtrArray *views) {
    for (guint i = 0; i < views->len; i++) {
        const sl_run *other = ((const sl_view *)views->pdata[i])->first;
        if (strcmp(sl_run_cpu(run), sl_run_cpu(other)) == 0 &&
            strcmp(sl_run_machine_id(run), sl_run_machine_id(other)) != 0)
            return g_strdup_printf("%s (%.8s)", sl_run_cpu(run), sl_run_machine_id(run));
    }
    return g_strdup(sl_run_cpu(run));
}

GPtrArray *sl_views(const GPtrArray *runs, const char *baseline) {
    GPtrArray *views = g_ptr_array_new_with_free_func(free_view);
    for (guint i = 0; i < runs->len; i++)
        add_run(views, runs->pdata[i], baseline);
    for (guint i = 0; i < views->len; i++) {
        sl_view *view = views->pdata[i];
        view->machine = name_machine(view->first, views);
        number_namesakes(view);
        g_ptr_array_sort(view->contests, in_order_shown);
        for (guint c = 0; g_strcmp0(view->first->command, "tune") == 0 && c < view->contests->len;
             c++)
            find_screen(view, view->contests->pdata[c]);
    }
    return views;
}

const char *sl_baseline_name(const sl_view *view) {
    const sl_contest *first = view->contests->len > 0 ? view->contests->pdata[0] : NULL;
    if (first && first->workload->needle && first->baseline &&
        g_str_equal(first->baseline->variant->kernel,
                    sl_libc_kernel(first->workload->recorded.function)))
        return "the libc call";
    return view->baseline ? view->baseline->label : "baseline";
}

bool sl_view_is_noisy(const sl_view *view) {
    for (guint i = 0; i < view->rankings->len; i++)
        if (((const sl_ranking *)view->rankings->pdata[i])->noise.message)
            return true;
    return false;
}
