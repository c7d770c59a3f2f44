#include "analysis/report/machines_summary.h"

#include "analysis/dispatch/chooser.h"
#include "analysis/results/captions.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

/* What one machine's winners lose on another. */
typedef struct {
    size_t shared, measured;
    double log_sum;
    sl_estimate worst;
    sl_placing worst_case;
} transfer;

/* Where the cases of the workload at `start` end. */
static guint workload_end(const GArray *races, guint start) {
    const sl_case *all = (const sl_case *)races->data;
    guint end = start;
    while (end < races->len &&
           sl_workloads_comparable(all[end].contest->workload, all[start].contest->workload))
        end++;
    return end;
}

static const sl_contest *race_on(const GArray *races, guint start, const char *machine) {
    for (guint i = start, end = workload_end(races, start); i < end; i++)
        if (strcmp(g_array_index(races, sl_case, i).machine, machine) == 0)
            return g_array_index(races, sl_case, i).contest;
    return NULL;
}

static void add_winners(sl_summary *summary, const GArray *races, const GPtrArray *machines) {
    json_t *columns = json_pack("[ss]", "Workload", "Length");
    for (guint m = 0; m < machines->len; m++)
        json_array_append_new(columns, json_string(machines->pdata[m]));
    json_t *rows = sl_summary_add_table(summary, "winners", "Each machine's winner",
                                        "A dash: that machine did not run the workload.", columns);
    for (guint start = 0; start < races->len; start = workload_end(races, start)) {
        const sl_contest *first = g_array_index(races, sl_case, start).contest;
        json_t *row = json_pack("[ss]", sl_caption_condition(first), sl_caption_length(first));
        for (guint m = 0; m < machines->len; m++) {
            const sl_contest *contest = race_on(races, start, machines->pdata[m]);
            json_array_append_new(row, contest ? sl_winner_text(contest) : json_null());
        }
        json_array_append_new(rows, row);
    }
}

static transfer measure_transfer(const GArray *races, const char *from, const char *to) {
    transfer result = {.worst = {NAN, NAN, NAN}};
    for (guint start = 0; start < races->len; start = workload_end(races, start)) {
        const sl_contest *home = race_on(races, start, from);
        const sl_contest *away = race_on(races, start, to);
        if (!home || !away)
            continue;
        result.shared++;
        const sl_variant_info *winner = sl_contest_winner(home)->variant;
        const sl_placing same = sl_place_candidate(away, (sl_candidate){winner, false});
        const sl_placing placing =
            same.row ? same : sl_place_candidate(away, (sl_candidate){winner, true});
        if (!placing.row)
            continue;
        const sl_estimate loss = sl_row_loss(placing.contest, placing.row);
        result.log_sum += log(loss.value);
        if (result.measured++ == 0 || loss.value > result.worst.value) {
            result.worst = loss;
            result.worst_case = placing;
        }
    }
    return result;
}

static void add_losses(sl_summary *summary, const GArray *races, const GPtrArray *machines) {
    json_t *rows = sl_summary_add_table(
        summary, "losses", "What one machine's choice loses on another",
        "Time over that of the second machine's own winner: the geometric mean, and the worst "
        "with its 95% interval. Where a machine lacks the winner's instruction set, its widest "
        "stands in. A winner that it never ran is left out.",
        json_pack("[ssssss]", "Chosen on", "Run on", "Mean", "Worst", "Worst case", "Workloads"));
    for (guint from = 0; from < machines->len; from++) {
        for (guint to = 0; to < machines->len; to++) {
            if (from == to)
                continue;
            const transfer loss =
                measure_transfer(races, machines->pdata[from], machines->pdata[to]);
            if (loss.shared == 0)
                continue;
            json_t *where =
                loss.measured
                    ? json_sprintf("%s on %s, length %s", loss.worst_case.row->variant->label,
                                   sl_caption_condition(loss.worst_case.contest),
                                   sl_caption_length(loss.worst_case.contest))
                    : json_null();
            const double mean = exp(loss.log_sum / (double)loss.measured);
            json_array_append_new(
                rows, json_pack("[ssoooo]", machines->pdata[from], machines->pdata[to],
                                loss.measured ? json_real(mean) : json_null(),
                                sl_estimate_json(loss.worst), where,
                                json_sprintf("%zu of %zu", loss.measured, loss.shared)));
        }
    }
}

static json_t *describe_sizes(const sl_slot *slot) {
    uint64_t smallest = UINT64_MAX;
    uint64_t largest = 0;
    for (guint i = 0; i < slot->cases->len; i++) {
        const uint64_t bytes =
            sl_call_bytes(g_array_index(slot->cases, sl_case, i).contest->workload);
        smallest = MIN(smallest, bytes);
        largest = MAX(largest, bytes);
    }
    g_autofree char *least = sl_format_size(smallest);
    g_autofree char *most = sl_format_size(largest);
    return strcmp(least, most) == 0 ? json_string(least) : json_sprintf("%s to %s", least, most);
}

/* Returns its choice's worst loss. */
static sl_estimate add_slot(json_t *rows, const sl_slot *slot) {
    const sl_candidate choice = slot->choice;
    sl_estimate worst = {NAN, NAN, NAN};
    g_autofree char *where = g_strdup("no exportable kernel ran on all");
    for (guint i = 0; choice.variant && i < slot->cases->len; i++) {
        const sl_case *one = &g_array_index(slot->cases, sl_case, i);
        const sl_placing placing = sl_place_candidate(one->contest, choice);
        const sl_estimate loss = sl_row_loss(placing.contest, placing.row);
        if (loss.value <= worst.value)
            continue;
        worst = loss;
        g_free(where);
        where = placing.row == sl_contest_winner(placing.contest)
                    ? g_strdup("it wins on all")
                    : g_strdup_printf("%s: %s", one->machine, sl_caption_setting(placing.contest));
    }
    g_autofree char *kernel = !choice.variant    ? NULL
                              : choice.at_widest ? sl_spec_without_isa(choice.variant)
                                                 : g_strdup(choice.variant->spec);
    json_array_append_new(rows, json_pack("[ooIs?os]",
                                          json_sprintf("%s%s", sl_mode_words[slot->mode],
                                                       slot->ignore_case ? ", ignoring case" : ""),
                                          describe_sizes(slot), (json_int_t)slot->length, kernel,
                                          sl_estimate_json(worst), where));
    return worst;
}

static void add_choice(sl_summary *summary, const GArray *races, guint machines) {
    json_t *rows = sl_summary_add_table(
        summary, "choice", "The best single choice",
        "Of the kernels that tuned.c can hold, the one whose worst time over a machine's own "
        "winner is least, with that ratio's 95% interval. With no isa, each machine takes its "
        "widest. A kernel that missed a tuner's race is judged by its screen.",
        json_pack("[ssssss]", "Mode", "Text size", "Length", "Kernel", "Worst loss", "Where"));
    g_autoptr(GArray) slots =
        sl_choose(races, (sl_choice_rules){.most_variants = SL_USUAL_EXPORTED});
    sl_estimate worst = {0};
    guint chosen = 0;
    for (guint i = 0; i < slots->len; i++) {
        const sl_slot *slot = &g_array_index(slots, sl_slot, i);
        const sl_estimate loss = add_slot(rows, slot);
        chosen += slot->choice.variant != NULL;
        worst = loss.value > worst.value ? loss : worst;
    }
    if (chosen == 0) {
        sl_summary_headline(summary, "No exportable kernel ran on all %u machines", machines);
        return;
    }
    g_autofree char *loss = sl_format_estimate(worst, "×");
    sl_summary_headline(summary, "One choice for %u machines", machines);
    sl_add_sentence(summary->details,
                    "At worst its kernels take %s the time of a machine's own winner.", loss);
    sl_add_sentence(summary->details, "The kernels were timed, but not the file that holds them.");
    sl_add_sentence(summary->ship, "skiploop merge -o all.db DB...");
    sl_add_sentence(summary->ship, "skiploop export all.db --format c -o DIR");
    if (chosen < slots->len)
        sl_add_sentence(summary->cautions,
                        "In %u of %u cases no exportable kernel ran on every machine.",
                        slots->len - chosen, slots->len);
}

static void add_doubts(sl_summary *summary, const sl_view *view) {
    for (guint i = 0; i < view->rankings->len; i++)
        if (((const sl_ranking *)view->rankings->pdata[i])->left_out->len > 0)
            sl_add_sentence(summary->cautions,
                            "The budget left rows out of a run on %s; its own report names them.",
                            view->machine);
    for (guint i = 0; i < view->rankings->len; i++)
        if (!((const sl_ranking *)view->rankings->pdata[i])->run->finished)
            sl_add_sentence(summary->cautions, "A run on %s is unfinished.", view->machine);
    if (sl_view_is_noisy(view))
        sl_add_sentence(summary->cautions, "A run on %s was noisy.", view->machine);
}

sl_summary *sl_summarise_machines(const GPtrArray *views) {
    g_autoptr(GArray) races = sl_shared_cases(views);
    if (races->len == 0)
        return NULL;
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    for (guint i = 0; i < races->len; i++) {
        const char *machine = g_array_index(races, sl_case, i).machine;
        if (!g_ptr_array_find_with_equal_func(machines, machine, g_str_equal, NULL))
            g_ptr_array_add(machines, (void *)machine);
    }
    sl_summary *summary = sl_summary_new("Machines side by side");
    add_choice(summary, races, machines->len);
    add_winners(summary, races, machines);
    add_losses(summary, races, machines);
    for (guint i = 0; i < views->len; i++) {
        add_doubts(summary, views->pdata[i]);
        sl_summary_explain_marks(summary, views->pdata[i]);
    }
    return summary;
}
