/* Google Benchmark's JSON. A sample times only a part of a workload, and parts differ, so the
 * repetitions are the rounds: each times the whole workload in a process of its own. */
#include "analysis/export/export.h"
#include "analysis/results/captions.h"
#include "analysis/stats/timing.h"
#include "analysis/views/view.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* compare.py pairs two files by name, so a name holds no more of the run than it must. */
static char *workload_name(const sl_contest *contest, const char *machine, GHashTable *taken) {
    const sl_workload_info *workload = contest->workload;
    const char *purpose = workload->purpose_name;
    const sl_environment *environment = &workload->environment;
    g_autoptr(GString) factors = g_string_new(workload->ignore_case ? "/ignore-case" : "");
    if (workload->needle)
        g_string_append_printf(factors, "/%s:%s",
                               sl_libc_function_name(workload->recorded.function),
                               workload->needle);
    if (environment->has_caller)
        g_string_append_printf(factors, "/between:%" PRIu64, environment->between);
    if (environment->page_bytes > 0)
        g_string_append_printf(factors, "/pages:%s", sl_pages_word(environment->page_bytes));
    if (environment->beside != SL_BESIDE_IDLE)
        g_string_append_printf(factors, "/beside:%s", sl_beside_words[environment->beside]);
    g_autofree char *plain = g_strdup_printf(
        "%s/bytes:%" PRIu64 "/length:%s/%s/%s/%s%s%s%s%s%s", workload->text, workload->text_bytes,
        sl_caption_length(contest), sl_mode_words[workload->mode],
        sl_prepare_words[workload->prepare], sl_cache_words[workload->cache], factors->str,
        purpose ? "/" : "", purpose ? purpose : "", machine ? "/on:" : "", machine ? machine : "");
    g_autoptr(GString) name = g_string_new(plain);
    for (unsigned copy = 2;; copy++) {
        bool clash = false;
        for (guint i = 0; i < contest->rows->len; i++) {
            g_autofree char *full = g_strconcat(
                ((const sl_row *)contest->rows->pdata[i])->variant->label, "/", name->str, NULL);
            clash |= g_hash_table_contains(taken, full);
        }
        if (!clash)
            return g_strdup(name->str);
        g_string_printf(name, "%s/copy:%u", plain, copy);
    }
}

static void add_rounds(json_t *benchmarks, const char *name, const GArray *times) {
    for (guint i = 0; i < times->len; i++) {
        const double ns = exp(g_array_index(times, sl_round_time, i).log_ns);
        json_array_append_new(
            benchmarks, json_pack("{ss ss ss si si si si sf sf ss}", "name", name, "run_name", name,
                                  "run_type", "iteration", "repetitions", (int)times->len,
                                  "repetition_index", (int)i, "threads", 1, "iterations", 1,
                                  "real_time", ns, "cpu_time", ns, "time_unit", "ns"));
    }
}

static void add_contest(json_t *benchmarks, const sl_contest *contest, const char *machine,
                        GHashTable *taken) {
    g_autofree char *workload = workload_name(contest, machine, taken);
    for (guint i = 0; i < contest->rows->len; i++) {
        const sl_row *row = contest->rows->pdata[i];
        if (!sl_row_timed(row))
            continue;
        char *name = g_strconcat(row->variant->label, "/", workload, NULL);
        add_rounds(benchmarks, name, row->times);
        g_hash_table_add(taken, name);
    }
}

json_t *sl_export_gbench(const GPtrArray *runs) {
    g_autoptr(GPtrArray) views = sl_views(runs, NULL);
    const sl_view *newest = views->pdata[views->len - 1];
    bool one_machine = true;
    for (guint v = 0; v < views->len; v++)
        one_machine &= strcmp(((const sl_view *)views->pdata[v])->machine, newest->machine) == 0;
    bool finished = true;
    for (guint r = 0; r < runs->len; r++)
        finished &= ((const sl_run *)runs->pdata[r])->finished;

    json_t *benchmarks = json_array();
    g_autoptr(GHashTable) taken = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (guint v = 0; v < views->len; v++) {
        const sl_view *view = views->pdata[v];
        for (guint c = 0; c < view->contests->len; c++)
            add_contest(benchmarks, view->contests->pdata[c], one_machine ? NULL : view->machine,
                        taken);
    }
    return json_pack("{s{ss? ss ss* sb ss} so}", "context", "date", newest->first->started,
                     "executable", "skiploop", "cpu", one_machine ? newest->machine : NULL,
                     "finished", finished, "times",
                     "One repetition is one round: the wall time of one pass over all of the "
                     "workload's patterns, in a pinned process. cpu_time repeats real_time.",
                     "benchmarks", benchmarks);
}
