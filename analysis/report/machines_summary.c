/* Machines side by side. Only ratios cross machines: every comparison is within one race. */
#include "analysis/dispatch/machines.h"
#include "analysis/report/summary.h"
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

/* Where the entrants of the workload at `start` end. */
static guint workload_end(const GArray *races, guint start) {
    const sl_machine_contest *all = (const sl_machine_contest *)races->data;
    guint end = start;
    while (end < races->len && strcmp(all[end].contest->key, all[start].contest->key) == 0)
        end++;
    return end;
}

static const sl_contest *race_on(const GArray *races, guint start, const char *machine) {
    for (guint i = start, end = workload_end(races, start); i < end; i++)
        if (strcmp(g_array_index(races, sl_machine_contest, i).machine, machine) == 0)
            return g_array_index(races, sl_machine_contest, i).contest;
    return NULL;
}

static void add_winners(json_t *summary, const GArray *races, const GPtrArray *machines) {
    json_t *columns = json_pack("[ss]", "Workload", "Length");
    for (guint m = 0; m < machines->len; m++)
        json_array_append_new(columns, json_string(machines->pdata[m]));
    json_t *rows = sl_summary_table(summary, "winners", "Each machine's winner",
                                    "A dash: that machine did not run the workload.", columns);
    for (guint start = 0; start < races->len; start = workload_end(races, start)) {
        const sl_contest *first = g_array_index(races, sl_machine_contest, start).contest;
        json_t *row = json_pack("[ss]", first->condition, first->length);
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
        const sl_placing placing = sl_counterpart(away, home->rows->pdata[0]);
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

static void add_losses(json_t *summary, const GArray *races, const GPtrArray *machines) {
    json_t *rows = sl_summary_table(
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
            json_t *where = loss.measured ? json_sprintf("%s on %s, length %s",
                                                         sl_text_at(loss.worst_case.row, "label"),
                                                         loss.worst_case.contest->condition,
                                                         loss.worst_case.contest->length)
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
    g_autofree char *least = sl_format_size((uint64_t)slot->least_bytes);
    g_autofree char *most = sl_format_size((uint64_t)slot->most_bytes);
    return strcmp(least, most) == 0 ? json_string(least) : json_sprintf("%s to %s", least, most);
}

static void add_choice(json_t *summary, const GArray *races, guint machines) {
    json_t *rows = sl_summary_table(
        summary, "choice", "The best single choice",
        "Of the kernels that tuned.c can hold, the one whose worst time over a machine's own "
        "winner is least, with that ratio's 95% interval. With no isa, each machine takes its "
        "widest. A kernel that missed a tuner's race is judged by its screen.",
        json_pack("[ssssss]", "Mode", "Text size", "Length", "Kernel", "Worst loss", "Where"));
    g_autoptr(GPtrArray) slots = sl_choose(races);
    sl_estimate worst = {0};
    guint chosen = 0;
    for (guint i = 0; i < slots->len; i++) {
        const sl_slot *slot = slots->pdata[i];
        json_t *row = json_pack("[soos?]", slot->mode, describe_sizes(slot),
                                sl_json_number(slot->length), slot->kernel);
        json_array_append_new(rows, row);
        if (!slot->kernel) {
            json_array_append_new(row, json_null());
            json_array_append_new(row, json_string("no exportable kernel ran on all"));
            continue;
        }
        const sl_placing loser = g_array_index(slot->placings, sl_placing, slot->worst);
        const char *machine =
            g_array_index(slot->entrants, sl_machine_contest, slot->worst).machine;
        const sl_estimate loss = sl_row_loss(loser.contest, loser.row);
        chosen++;
        if (loss.value > worst.value)
            worst = loss;
        json_array_append_new(row, sl_estimate_json(loss));
        json_array_append_new(row, loser.row == loser.contest->rows->pdata[0]
                                       ? json_string("it wins on all")
                                       : json_sprintf("%s: %s", machine, loser.contest->setting));
    }
    if (chosen == 0) {
        sl_summary_say(summary, "headline", "No exportable kernel ran on all %u machines",
                       machines);
        return;
    }
    g_autofree char *loss = sl_format_estimate(worst, "×");
    sl_summary_say(summary, "headline", "One choice for %u machines", machines);
    sl_summary_say(summary, "details",
                   "At worst its kernels take %s the time of a machine's own winner.", loss);
    sl_summary_say(summary, "details", "The kernels were timed, but not the file that holds them.");
    sl_summary_say(summary, "ship", "skiploop merge -o all.db DB...");
    sl_summary_say(summary, "ship", "skiploop export all.db --format c -o DIR");
    if (chosen < slots->len)
        sl_summary_say(summary, "cautions",
                       "In %u of %u cases no exportable kernel ran on every machine.",
                       slots->len - chosen, slots->len);
}

static void add_doubts(json_t *summary, const sl_view *view) {
    for (guint i = 0; i < view->runs->len; i++)
        if (!((const sl_run *)view->runs->pdata[i])->finished)
            sl_summary_say(summary, "cautions", "A run on %s is unfinished.", view->machine);
    if (sl_view_is_noisy(view))
        sl_summary_say(summary, "cautions", "A run on %s was noisy.", view->machine);
}

json_t *sl_summarise_machines(const GPtrArray *views) {
    g_autoptr(GArray) races = sl_shared_races(views);
    if (races->len == 0)
        return NULL;
    g_autoptr(GPtrArray) machines = g_ptr_array_new();
    for (guint i = 0; i < races->len; i++) {
        const char *machine = g_array_index(races, sl_machine_contest, i).machine;
        if (!g_ptr_array_find_with_equal_func(machines, machine, g_str_equal, NULL))
            g_ptr_array_add(machines, (void *)machine);
    }
    json_t *summary = sl_summary_new("Machines side by side");
    add_choice(summary, races, machines->len);
    add_winners(summary, races, machines);
    add_losses(summary, races, machines);
    for (guint i = 0; i < views->len; i++) {
        add_doubts(summary, views->pdata[i]);
        sl_summary_explain_marks(summary, views->pdata[i]);
    }
    return summary;
}
