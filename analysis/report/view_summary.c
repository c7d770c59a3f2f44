#include "analysis/report/view_summary.h"

#include "analysis/report/cycles_table.h"
#include "analysis/report/studies.h"
#include "analysis/report/survey/summary.h"
#include "analysis/results/captions.h"
#include "analysis/results/notes.h"
#include "analysis/run/findings.h"
#include "analysis/study/claims/findings.h"
#include "analysis/views/overall.h"

#include <math.h>
#include <string.h>

enum { MARKDOWN_RANKS = 10 };

static const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}

static json_t *speed_json(const sl_row *row) {
    return sl_estimate_cell(sl_row_speed(row), sl_speed_unit(row->cell->workload));
}

static json_t *speedup_heading(const sl_view *view) {
    return json_sprintf("× %s", sl_baseline_name(view));
}

static void add_winners(sl_summary *summary, const sl_view *view) {
    json_t *rows = sl_summary_add_table(
        summary, "winners", "The fastest in each workload", "With 95% intervals.",
        json_pack("[sssso]", "Workload", "Length", "Winner", "Speed", speedup_heading(view)));
    for (guint i = 0; i < view->contests->len; i++) {
        const sl_contest *contest = view->contests->pdata[i];
        const sl_row *best = contest->rows->pdata[0];
        if (contest->race)
            json_array_append_new(rows,
                                  json_pack("[ssooo]", sl_caption_condition(contest),
                                            sl_caption_length(contest), sl_winner_text(contest),
                                            speed_json(best), sl_estimate_json(best->speedup)));
    }
}

static void add_overall(sl_summary *summary, const sl_view *view, const GArray *standings,
                        size_t workloads) {
    const sl_contest *first = view->contests->len ? view->contests->pdata[0] : NULL;
    const bool tuning = first && first->screen;
    json_t *rows = sl_summary_add_table(
        summary, "overall",
        tuning ? "Overall rank, in the brief screen of every kernel" : "Overall rank",
        "Geometric means, with 95% intervals. Equal ranks are not shown to differ. A variant that "
        "missed a workload has no rank, and its means cover only those that it ran.",
        json_pack("[ssosss]", "Rank", "Kernel", speedup_heading(view), "Time over the winners'",
                  "Wins or ties", "Workloads"));
    sl_last_table(summary)->most_in_markdown = MARKDOWN_RANKS;
    for (guint i = 0; i < standings->len; i++) {
        const sl_standing *standing = &g_array_index(standings, sl_standing, i);
        const char *name = sl_marked_label(standing->row->variant);
        json_array_append_new(
            rows, json_pack("[osooIo]",
                            standing->rank ? json_integer((json_int_t)standing->rank) : json_null(),
                            name, sl_estimate_json(standing->speedup),
                            sl_estimate_json(standing->loss), (json_int_t)standing->wins,
                            json_sprintf("%zu of %zu", standing->workloads, workloads)));
        g_ptr_array_add(summary->leaders, g_strdup(standing->row->variant->label));
    }
}

/* " at counting every match"; or "" if its races measured different calls. */
static char *name_the_call(const sl_view *view) {
    const char *call = NULL;
    for (guint i = 0; i < view->contests->len; i++) {
        const char *own = sl_caption_call(((const sl_contest *)view->contests->pdata[i])->workload);
        if (call && strcmp(call, own) != 0)
            return g_strdup("");
        call = own;
    }
    return g_strconcat(" at ", call, NULL);
}

static void write_headline(sl_summary *summary, const sl_view *view, const sl_standing *leader,
                           const GArray *standings, size_t workloads) {
    size_t tied = 0;
    for (guint i = 0; i < standings->len; i++)
        tied += g_array_index(standings, sl_standing, i).rank == 1;
    const char *name = sl_marked_label(leader->row->variant);
    const bool ahead_of_all = leader == &g_array_index(standings, sl_standing, 0);
    g_autofree char *call = name_the_call(view);
    g_autofree char *scope = ahead_of_all ? g_strconcat("overall", call, NULL)
                                          : g_strconcat("of those that ran every workload",
                                                        *call ? "," : "", call, NULL);
    if (standings->len == 1)
        sl_summary_headline(summary, "%s is the only kernel that was timed", name);
    else if (leader->row->times->len < 2)
        sl_summary_headline(summary, "%s leads, but one round proves nothing", name);
    else if (leader->rank == 0)
        sl_summary_headline(summary, "%s leads, on %zu of the %zu workloads", name,
                            leader->workloads, workloads);
    else if (tied == 1)
        sl_summary_headline(summary, "%s is the fastest %s", name, scope);
    else
        sl_summary_headline(summary, "%s ties with %zu other%s for the fastest %s", name, tied - 1,
                            plural(tied - 1), scope);
}

static void announce_leader(sl_summary *summary, const sl_view *view, const GArray *standings,
                            size_t workloads) {
    if (standings->len == 0) {
        sl_summary_headline(summary, "Nothing was timed");
        return;
    }
    const sl_standing *leader = &g_array_index(standings, sl_standing, 0);
    for (guint i = 1; i < standings->len && leader->rank == 0; i++)
        if (g_array_index(standings, sl_standing, i).rank == 1)
            leader = &g_array_index(standings, sl_standing, i);
    write_headline(summary, view, leader, standings, workloads);
    if (isnan(leader->speedup.value)) {
        sl_add_sentence(summary->details, "No baseline was timed, so there are no speed-ups.");
    } else if (view->baseline && leader->row->variant->key != view->baseline->key) {
        g_autofree char *speedup = sl_format_estimate(leader->speedup, "×");
        sl_add_sentence(summary->details,
                        "It is %s as fast as %s: the geometric mean over %zu workload%s, with its "
                        "95%% interval.",
                        speedup, sl_baseline_name(view), leader->workloads,
                        plural(leader->workloads));
    }
    if (workloads > 1 && standings->len > 1)
        sl_add_sentence(summary->details, "It wins or ties %zu of the %zu workloads.", leader->wins,
                        workloads);
}

static void add_answer(sl_summary *summary, const sl_view *view, const sl_tuning_result *answer) {
    json_t *rows = sl_summary_add_table(
        summary, "answer", "What tuned.c does",
        answer->timed
            ? "The exported file itself, with 95% intervals, on data that took no part in the "
              "choice."
            : "The chosen kernels, with 95% intervals, on data that took no part in the choice.",
        json_pack("[sssssss]", "Workload", "Length", "It uses", "× libc", "Speed", "Best rival",
                  "Time over the rival's"));
    const sl_ranking *ranking = view->rankings->pdata[0];
    for (guint i = 0; i < answer->cases->len; i++) {
        const sl_tuned_case *one = &g_array_index(answer->cases, sl_tuned_case, i);
        const sl_contest *contest = sl_ranking_contest(ranking, one->workload_id);
        const sl_row *row =
            sl_ranking_row(ranking, answer->timed ? one->tuned_row : one->choice_row);
        if (contest)
            json_array_append_new(rows, json_pack("[sIs?oos?o]", sl_caption_search(contest),
                                                  (json_int_t)contest->workload->length,
                                                  one->choice, sl_estimate_json(one->speedup),
                                                  row ? speed_json(row) : json_null(), one->best,
                                                  sl_estimate_json(one->regret)));
    }
}

static void announce_tuning(sl_summary *summary, const sl_run *run,
                            const sl_tuning_result *answer) {
    const sl_tuned_case *cases = (const sl_tuned_case *)answer->cases->data;
    const size_t count = answer->cases->len;
    bool weighted = false;
    for (size_t i = 1; i < count; i++)
        weighted |= fabs(cases[i].weight - cases[0].weight) > 0;
    g_autofree char *figure = sl_format_figure(answer->speedup.value);
    g_autofree char *speedup = sl_format_estimate(answer->speedup, "×");
    g_autofree char *subject = sl_tuning_subject(run, answer);
    g_autofree char *rival = sl_tuning_rival(run, answer);
    g_autofree char *saving = sl_describe_saving(run, answer);
    if (answer->only_libc) {
        sl_summary_headline(summary, "Keep %s: tuned.c only passes the calls on to it", rival);
        return;
    }
    sl_summary_headline(summary, "%s %s× as fast as %s", subject, figure, rival);
    if (!answer->timed)
        sl_add_sentence(summary->cautions, "tuned.c itself was not timed.");
    if (answer->caveat)
        sl_add_sentence(summary->cautions, "%s", answer->caveat);
    if (saving) {
        sl_add_sentence(summary->details,
                        "%s is the ratio of the times of all the calls, with its 95%% interval.",
                        speedup);
        sl_add_sentence(summary->details, "%s", saving);
    } else {
        sl_add_sentence(
            summary->details,
            "%s is the %sgeometric mean over %zu held-out workload%s, with its 95%% interval.",
            speedup, weighted ? "weighted " : "", count, plural(count));
    }
    if (isnan(answer->regret.value))
        return;
    g_autofree char *regret = sl_format_estimate(answer->regret, "×");
    sl_add_sentence(summary->details, "It takes %s the time of each workload's fastest search.",
                    regret);
}

/* Shows the calls that were timed, and beside them the usual two if the file has those. */
static void say_how_to_ship(sl_summary *summary, const sl_tuning_result *answer) {
    static const char *const examples[SL_CALLS][2] = {
        [SL_CALL_MEMMEM] = {"char *hit", "text, n, pattern, m"},
        [SL_CALL_COUNT] = {"size_t hits", "text, n, pattern, m"},
        [SL_CALL_MEMCASEMEM] = {"char *hit", "text, n, pattern, m"},
        [SL_CALL_STRSTR] = {"char *hit", "text, pattern"},
        [SL_CALL_STRCASESTR] = {"char *hit", "text, pattern"}};
    sl_call_set shown = {0};
    for (guint i = 0; i < answer->cases->len; i++)
        shown.has[g_array_index(answer->cases, sl_tuned_case, i).function] = true;
    shown.has[SL_CALL_MEMMEM] = shown.has[SL_CALL_COUNT] =
        shown.has[SL_CALL_MEMMEM] || shown.has[SL_CALL_COUNT];
    sl_add_sentence(summary->ship,
                    "/* Add tuned.c to your build, at -O2. It is C99, and needs libc alone. */");
    sl_add_sentence(summary->ship, "#include \"tuned.h\"");
    for (size_t call = 0; call < SL_CALLS; call++)
        if (shown.has[call] && answer->calls.has[call] && examples[call][0])
            sl_add_sentence(summary->ship, "%s = %s_%s(%s);", examples[call][0], answer->prefix,
                            sl_call_names[call], examples[call][1]);
}

static void add_note(GPtrArray *list, const sl_run *run, const char *name) {
    g_autoptr(GPtrArray) sentences = sl_run_sentences(run, name);
    for (guint i = 0; i < sentences->len; i++)
        sl_add_sentence(list, "%s", (const char *)sentences->pdata[i]);
}

static void add_run(sl_summary *summary, const sl_ranking *ranking) {
    const sl_run *run = ranking->run;
    g_ptr_array_extend_and_steal(summary->findings, sl_run_findings(run));
    add_note(summary->advice, run, "advice");
    add_note(summary->untried, run, "untried");
    sl_add_sentence(summary->repeat, "%s", run->command_line);
    for (guint i = 0; i < ranking->left_out->len; i++)
        sl_add_sentence(summary->cautions, "%s", (const char *)ranking->left_out->pdata[i]);
    if (!run->finished)
        sl_add_sentence(summary->cautions,
                        "The run of %.19sZ is unfinished: the same command resumes it.",
                        run->started);
    if (ranking->sharing.message)
        sl_add_sentence(ranking->sharing.dependence == SL_WINNER_DEPENDS ? summary->cautions
                                                                         : summary->footnotes,
                        "%s", ranking->sharing.message);
    if (ranking->noise.message)
        sl_add_sentence(summary->cautions, "This was %s.", ranking->noise.message);
}

static void add_workload_cautions(sl_summary *summary, const sl_view *view) {
    size_t repeated = 0;
    g_autoptr(GHashTable) failed = g_hash_table_new(g_str_hash, g_str_equal);
    for (guint c = 0; c < view->contests->len; c++) {
        const sl_contest *contest = view->contests->pdata[c];
        repeated += contest->workload->repeated;
        if (contest->workload->note && contest->race)
            sl_add_sentence(summary->footnotes, "%s: %s", sl_caption_setting(contest),
                            contest->workload->note);
        for (guint r = 0; r < contest->rows->len; r++) {
            const sl_row *row = contest->rows->pdata[r];
            if (row->cell->status == SL_OK && row->cell->reason)
                sl_add_sentence(summary->cautions, "%s is %s.", row->variant->label,
                                row->cell->reason);
            if (row->cell->status >= SL_WRONG &&
                g_hash_table_add(failed, (void *)row->variant->kernel))
                sl_add_sentence(summary->cautions, "%s failed (%s) on %s at length %s: %s",
                                row->variant->label, sl_row_status(row),
                                sl_caption_condition(contest), sl_caption_length(contest),
                                row->cell->reason ? row->cell->reason : "");
        }
    }
    sl_add_workload_cautions(summary->cautions, view->contests);
    if (repeated > 0)
        sl_add_sentence(summary->cautions,
                        "In %zu of %u workloads the same short searches repeat, which the branch "
                        "predictor can learn.",
                        repeated, view->contests->len);
}

sl_summary *sl_summarise_view(const sl_view *view) {
    const sl_run *run = view->first;
    g_autofree char *title =
        g_strdup_printf("%s on %s, %.10s", run->command, view->machine, run->started);
    sl_summary *summary = sl_summary_new(title);
    for (guint i = 0; i < view->rankings->len; i++)
        add_run(summary, view->rankings->pdata[i]);
    sl_summary_explain_marks(summary, view);
    add_workload_cautions(summary, view);
    if (g_strcmp0(run->command, "study") == 0) {
        sl_announce_findings(summary);
        return summary;
    }
    if (g_strcmp0(run->command, "survey") == 0 && !run->finished) {
        sl_summary_headline(summary, "The survey has reached no recommendation yet");
        return summary;
    }
    g_autoptr(sl_survey) survey = sl_run_survey(run);
    if (survey) {
        sl_add_survey_answer(summary, survey);
        sl_add_survey_evidence(summary, survey);
        sl_add_cycles_table(summary, view);
        return summary;
    }
    size_t workloads = 0;
    g_autoptr(GArray) standings = sl_overall(view, &workloads);
    g_auto(sl_tuning_result) answer;
    if (sl_run_tuning_result(run, &answer) && answer.speedup.value > 0) {
        announce_tuning(summary, run, &answer);
        add_answer(summary, view, &answer);
    } else {
        g_autofree char *of_replay = sl_replay_headline(view->contests);
        if (of_replay)
            sl_summary_headline(summary, "%s", of_replay);
        else
            announce_leader(summary, view, standings, workloads);
        sl_add_replay_findings(summary->details, view->contests);
    }
    if (json_object_get(run->notes, "tuned.c"))
        say_how_to_ship(summary, &answer);
    add_winners(summary, view);
    add_overall(summary, view, standings, workloads);
    sl_add_cycles_table(summary, view);
    return summary;
}
