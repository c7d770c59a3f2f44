/* The answer that one view gives. */
#include "analysis/report/summary.h"
#include "analysis/results/overall.h"

#include <math.h>
#include <string.h>

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static json_t *speed_json(const sl_contest *contest, const json_t *row) {
    json_t *speed = sl_estimate_json(sl_row_speed(contest, row));
    json_object_set_new(speed, "unit", json_string(sl_speed_unit(contest)));
    return speed;
}

static json_t *speedup_heading(const sl_view *view) {
    return json_sprintf("× %s", view->baseline ? view->baseline : "baseline");
}

static void add_winners(json_t *summary, const sl_view *view) {
    json_t *rows = sl_summary_table(
        summary, "winners", "The fastest in each workload", "With 95% intervals.",
        json_pack("[sssso]", "Workload", "Length", "Winner", "Speed", speedup_heading(view)));
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *contest = view->contests->pdata[i];
        const json_t *best = contest->rows->pdata[0];
        if (contest->race)
            json_array_append_new(rows,
                                  json_pack("[ssooo]", contest->condition, contest->length,
                                            sl_winner_text(contest), speed_json(contest, best),
                                            sl_estimate_json(sl_estimate_at(best, "speedup"))));
    }
}

static void add_overall(json_t *summary, const sl_view *view, const GArray *standings,
                        size_t workloads) {
    const sl_contest *first = view->contests->len ? view->contests->pdata[0] : NULL;
    const bool tuning = first && first->screen;
    json_t *rows = sl_summary_table(
        summary, "overall",
        tuning ? "Overall rank, in the brief screen of every kernel" : "Overall rank",
        "Geometric means, with 95% intervals. Equal ranks are not shown to differ. A variant that "
        "missed a "
        "workload has no rank, and its means cover only those that it ran.",
        json_pack("[ssosss]", "Rank", "Kernel", speedup_heading(view), "Time over the winners'",
                  "Wins or ties", "Workloads"));
    for (guint i = 0; i < standings->len; i++) {
        const sl_standing *standing = &g_array_index(standings, sl_standing, i);
        g_autofree char *name = sl_row_name(standing->row);
        json_array_append_new(
            rows, json_pack("[osooIo]",
                            standing->rank ? json_integer((json_int_t)standing->rank) : json_null(),
                            name, sl_estimate_json(standing->speedup),
                            sl_estimate_json(standing->loss), (json_int_t)standing->wins,
                            json_sprintf("%zu of %zu", standing->workloads, workloads)));
        json_array_append(json_object_get(summary, "leaders"),
                          json_object_get(standing->row, "label"));
    }
}

static void write_headline(json_t *summary, const sl_standing *leader, const GArray *standings,
                           size_t workloads) {
    size_t tied = 0;
    for (guint i = 0; i < standings->len; i++)
        tied += g_array_index(standings, sl_standing, i).rank == 1;
    g_autofree char *name = sl_row_name(leader->row);
    const bool ahead_of_all = leader == &g_array_index(standings, sl_standing, 0);
    const char *scope = ahead_of_all ? "overall" : "of those that ran every workload";
    if (standings->len == 1)
        sl_summary_say(summary, "headline", "%s is the only kernel that was timed", name);
    else if (sl_json_number_at(leader->row, "rounds") < 2)
        sl_summary_say(summary, "headline", "%s leads, but one round proves nothing", name);
    else if (leader->rank == 0)
        sl_summary_say(summary, "headline", "%s leads, on %zu of the %zu workloads", name,
                       leader->workloads, workloads);
    else if (tied == 1)
        sl_summary_say(summary, "headline", "%s is the fastest %s", name, scope);
    else
        sl_summary_say(summary, "headline", "%s ties with %zu other%s for the fastest %s", name,
                       tied - 1, plural(tied - 1), scope);
}

static void announce_leader(json_t *summary, const sl_view *view, const GArray *standings,
                            size_t workloads) {
    if (standings->len == 0) {
        sl_summary_say(summary, "headline", "Nothing was timed");
        return;
    }
    const sl_standing *leader = &g_array_index(standings, sl_standing, 0);
    for (guint i = 1; i < standings->len && leader->rank == 0; i++)
        if (g_array_index(standings, sl_standing, i).rank == 1)
            leader = &g_array_index(standings, sl_standing, i);
    write_headline(summary, leader, standings, workloads);
    if (isnan(leader->speedup.value)) {
        sl_summary_say(summary, "details", "No baseline was timed, so there are no speed-ups.");
    } else if (!sl_text_is(leader->row, "label", view->baseline)) {
        g_autofree char *speedup = sl_format_estimate(leader->speedup, "×");
        sl_summary_say(summary, "details",
                       "It is %s as fast as %s: the geometric mean over %zu workload%s, with its "
                       "95%% interval.",
                       speedup, view->baseline, leader->workloads, plural(leader->workloads));
    }
    if (workloads > 1 && standings->len > 1)
        sl_summary_say(summary, "details", "It wins or ties %zu of the %zu workloads.",
                       leader->wins, workloads);
}

static json_t *held_out_speed(const sl_view *view, const json_t *cell, const char *key,
                              const char **condition) {
    for (guint c = 0; c < view->contests->len; c++) {
        const sl_contest *contest = view->contests->pdata[c];
        for (guint r = 0; r < contest->rows->len; r++) {
            const json_t *row = contest->rows->pdata[r];
            if (json_equal(json_object_get(row, "id"), json_object_get(cell, key))) {
                *condition = contest->condition;
                return speed_json(contest, row);
            }
        }
    }
    return json_null();
}

static void add_answer(json_t *summary, const sl_view *view, const json_t *answer) {
    const bool timed = !json_is_false(json_object_get(answer, "timed"));
    json_t *rows = sl_summary_table(
        summary, "answer", "What tuned.c does",
        timed ? "The exported file itself, with 95% intervals, on data that took no part in the "
                "choice."
              : "The chosen kernels, with 95% intervals, on data that took no part in the choice.",
        json_pack("[sssssss]", "Workload", "Length", "It uses", "× libc", "Speed", "Best rival",
                  "Time over the rival's"));
    size_t i = 0;
    const json_t *cell = NULL;
    json_array_foreach(json_object_get(answer, "cells"), i, cell) {
        const char *condition = sl_text_at(cell, "text");
        json_t *speed = held_out_speed(view, cell, timed ? "tuned_row" : "choice_row", &condition);
        g_autoptr(GString) workload = g_string_new(condition);
        g_string_replace(workload, ", held-out", "", 0);
        json_array_append_new(rows, json_pack("[sO?O?ooO?o]", workload->str,
                                              json_object_get(cell, "length"),
                                              json_object_get(cell, "choice"),
                                              sl_estimate_json(sl_estimate_at(cell, "speedup")),
                                              speed, json_object_get(cell, "best"),
                                              sl_estimate_json(sl_estimate_at(cell, "regret"))));
    }
}

static void announce_tuning(json_t *summary, const json_t *answer) {
    const bool timed = !json_is_false(json_object_get(answer, "timed"));
    const json_t *all = json_object_get(answer, "cells");
    bool weighted = false;
    for (size_t i = 1; i < json_array_size(all); i++)
        weighted |= fabs(sl_json_number_at(json_array_get(all, i), "weight") -
                         sl_json_number_at(json_array_get(all, 0), "weight")) > 0;
    const size_t cells = json_array_size(all);
    g_autofree char *figure = sl_format_figure(sl_estimate_at(answer, "speedup").value);
    g_autofree char *speedup = sl_format_estimate(sl_estimate_at(answer, "speedup"), "×");
    sl_summary_say(summary, "headline", "%s %s× as fast as libc here",
                   timed ? "tuned.c searches" : "The chosen kernels search", figure);
    if (!timed)
        sl_summary_say(summary, "cautions", "tuned.c itself was not timed.");
    if (sl_json_string_at(answer, "caveat"))
        sl_summary_say(summary, "cautions", "%s", sl_text_at(answer, "caveat"));
    sl_summary_say(
        summary, "details",
        "%s is the %sgeometric mean over %zu held-out workload%s, with its 95%% interval.", speedup,
        weighted ? "weighted " : "", cells, plural(cells));
    if (isnan(sl_estimate_at(answer, "regret").value))
        return;
    g_autofree char *regret = sl_format_estimate(sl_estimate_at(answer, "regret"), "×");
    sl_summary_say(summary, "details", "It takes %s the time of each workload's best rival.",
                   regret);
}

static void say_how_to_ship(json_t *summary, const json_t *notes) {
    const char *prefix = sl_json_string_at(json_object_get(notes, "tuning"), "prefix");
    if (!json_object_get(notes, "tuned.c"))
        return;
    sl_summary_say(summary, "ship",
                   "/* Add tuned.c to your build, at -O2. It is C99, and needs libc alone. */");
    sl_summary_say(summary, "ship", "#include \"tuned.h\"");
    sl_summary_say(summary, "ship", "char *hit = %s_memmem(text, n, pattern, m);",
                   prefix ? prefix : "sl_tuned");
    sl_summary_say(summary, "ship", "size_t hits = %s_count(text, n, pattern, m);",
                   prefix ? prefix : "sl_tuned");
}

static void announce_claims(json_t *summary) {
    const json_t *claims = json_object_get(summary, "claims");
    static const char *const verdicts[] = {"holds", "fails", "mixed", "inconclusive"};
    size_t counts[G_N_ELEMENTS(verdicts)] = {0};
    for (size_t i = 0; i < json_array_size(claims); i++)
        for (size_t v = 0; v < G_N_ELEMENTS(verdicts); v++)
            counts[v] += sl_text_is(json_array_get(claims, i), "verdict", verdicts[v]);
    if (json_array_size(claims) == 0) {
        sl_summary_say(summary, "headline", "The study has reached no verdict yet");
        return;
    }
    sl_summary_say(summary, "headline", "Claims that hold on this CPU: %zu of %zu", counts[0],
                   json_array_size(claims));
    sl_summary_say(summary, "details", "Failed: %zu. Mixed: %zu. Inconclusive: %zu.", counts[1],
                   counts[2], counts[3]);
}

static void add_runs(json_t *summary, const sl_view *view) {
    static const char *const lists[] = {"claims", "advice", "untried"};
    for (guint i = 0; i < view->runs->len; i++) {
        const sl_run *run = view->runs->pdata[i];
        const json_t *noise = json_object_get(json_array_get(view->results, i), "noise");
        for (size_t l = 0; l < G_N_ELEMENTS(lists); l++)
            json_array_extend(json_object_get(summary, lists[l]),
                              json_object_get(run->notes, lists[l]));
        sl_summary_say(summary, "repeat", "%s", run->command_line);
        if (!run->finished)
            sl_summary_say(summary, "cautions",
                           "The run of %.19sZ is unfinished: the same command resumes it.",
                           run->started);
        if (json_is_true(json_object_get(noise, "noisy")))
            sl_summary_say(summary, "cautions", "This was %s.", sl_text_at(noise, "message"));
    }
}

static void add_workload_cautions(json_t *summary, const sl_view *view) {
    size_t repeated = 0;
    g_autoptr(GHashTable) failed = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint c = 0; c < view->contests->len; c++) {
        const sl_contest *contest = view->contests->pdata[c];
        repeated += json_is_true(json_object_get(contest->workload, "repeated"));
        if (*sl_text_at(contest->workload, "note") && contest->race)
            sl_summary_say(summary, "footnotes", "%s: %s", contest->setting,
                           sl_text_at(contest->workload, "note"));
        for (guint r = 0; r < contest->rows->len; r++) {
            const json_t *row = contest->rows->pdata[r];
            if (sl_row_cell(contest, row)->status >= SL_WRONG &&
                g_hash_table_add(failed, (void *)sl_text_at(row, "kernel")))
                sl_summary_say(summary, "cautions", "%s failed (%s) on %s at length %s: %s",
                               sl_text_at(row, "label"), sl_text_at(row, "status"),
                               contest->condition, contest->length, sl_text_at(row, "reason"));
        }
    }
    if (repeated > 0)
        sl_summary_say(summary, "cautions",
                       "In %zu of %u workloads the same short searches repeat, which the branch "
                       "predictor can learn.",
                       repeated, view->contests->len);
}

json_t *sl_summarise_view(const sl_view *view) {
    const sl_run *run = view->first;
    g_autofree char *title =
        g_strdup_printf("%s on %s, %.10s", run->command, view->machine, run->started);
    json_t *summary = sl_summary_new(title);
    json_object_update_new(summary, json_pack("{so ss ss? s[] s[] s[] s[] s[]}", "command",
                                              sl_json_text(run->command), "machine", view->machine,
                                              "baseline", view->baseline, "claims", "advice",
                                              "untried", "repeat", "leaders"));
    add_runs(summary, view);
    sl_summary_explain_marks(summary, view);
    add_workload_cautions(summary, view);
    if (g_strcmp0(run->command, "study") == 0) {
        announce_claims(summary);
        return summary;
    }
    size_t workloads = 0;
    g_autoptr(GArray) standings = sl_overall(view, &workloads);
    const json_t *answer = json_object_get(run->notes, "answer");
    if (sl_estimate_at(answer, "speedup").value > 0) {
        announce_tuning(summary, answer);
        add_answer(summary, view, answer);
    } else {
        announce_leader(summary, view, standings, workloads);
    }
    say_how_to_ship(summary, run->notes);
    add_winners(summary, view);
    add_overall(summary, view, standings, workloads);
    return summary;
}
