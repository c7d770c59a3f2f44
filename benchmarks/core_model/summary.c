#include "summary.h"

#include "analysis/stats/statistics.h"
#include "counters/replay/replay.h"
#include "system/random.h"

#include <math.h>

static const cell *first(const GArray *cells) {
    return (const cell *)cells->data;
}

/* Below this share of the branches, a count of mispredictions is near replay's resolution. */
static const double fewest_misses = 0.005;

static double modelled(const cell *one) {
    return sl_total_cycles(one->modelled.cycles);
}

void print_cells(const GArray *cells) {
    puts("kernel\ttext\tn\tm\ttimed\tmodelled\tinstructions\tdependencies\tmispredictions\tmisses"
         "\tbranch_misses\treplayed");
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        const sl_cycle_split split = one->modelled.cycles;
        printf("%s\t%s\t%zu\t%zu\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f\t%.0f\n", one->spec,
               one->load->text_name, one->load->n, one->load->m, one->timed, modelled(one),
               split.instructions, split.dependencies, split.mispredictions, split.misses,
               one->predictor_misses, one->replayed[0]);
    }
}

static GArray *new_numbers(void) {
    return g_array_new(false, false, sizeof(double));
}

static void add(GArray *numbers, double number) {
    if (!isnan(number))
        g_array_append_val(numbers, number);
}

static double quantile(const GArray *numbers, double share) {
    return sl_quantile((const double *)numbers->data, numbers->len, share);
}

static void print_errors(const char *what, const GArray *errors, const char *target) {
    if (errors->len == 0) {
        printf("%-44s not measured: no cell had the core alone\n", what);
        return;
    }
    printf("%-44s median %4.1f%%, 90th centile %4.1f%%, worst %4.1f%% (%u cells)%s%s\n", what,
           100 * quantile(errors, 0.5), 100 * quantile(errors, 0.9), 100 * quantile(errors, 1),
           errors->len, *target ? "; target " : "", target);
}

typedef enum { SCALAR = 1, VECTOR = 2 } kinds;

static void print_cycle_errors(const char *what, const GArray *cells, kinds wanted,
                               const char *target) {
    g_autoptr(GArray) errors = new_numbers();
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        if (wanted & (one->vector ? VECTOR : SCALAR))
            add(errors, fabs(modelled(one) / one->timed - 1));
    }
    print_errors(what, errors, target);
}

/* Spearman's, among the timed cells of one workload. */
static double rank_correlation(const GArray *cells, const workload *load) {
    double count = 0, squares = 0;
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        if (one->load != load || isnan(one->timed))
            continue;
        double ranks_apart = 0;
        for (const cell *other = first(cells); other < first(cells) + cells->len; other++) {
            if (other->load == load && !isnan(other->timed))
                ranks_apart += (other->timed < one->timed) - (modelled(other) < modelled(one));
        }
        count++;
        squares += ranks_apart * ranks_apart;
    }
    return 1 - 6 * squares / (count * (count * count - 1));
}

void summarise_long(const GArray *cells) {
    print_cycle_errors("modelled cycles, 256 KiB", cells, SCALAR | VECTOR, "5% and 15%");
    print_cycle_errors("  scalar kernels", cells, SCALAR, "");
    print_cycle_errors("  vector kernels", cells, VECTOR, "10%");
    g_autoptr(GArray) correlations = new_numbers();
    const workload *last = NULL;
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        if (one->load != last)
            add(correlations, rank_correlation(cells, last = one->load));
    }
    if (correlations->len > 0)
        printf("%-44s median %.3f, least %.3f (%u workloads); target 0.98\n",
               "rank correlation of the kernels", quantile(correlations, 0.5),
               quantile(correlations, 0), correlations->len);
}

void summarise_short(const GArray *cells) {
    print_cycle_errors("modelled cycles, 16 to 1,500 bytes, scalar", cells, SCALAR, "8%");
    print_cycle_errors("  vector kernels", cells, VECTOR, "");
}

void summarise_ratios(const GArray *cells) {
    g_autoptr(GArray) errors = new_numbers();
    const cell *base = NULL;
    unsigned within = 0;
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        if (!base || one->load != base->load) {
            base = one;
            continue;
        }
        const double error = fabs(modelled(one) / modelled(base) - one->timed / base->timed);
        add(errors, error);
        within += error <= 0.03;
    }
    if (errors->len == 0)
        print_errors("tuned-bm's unroll and table ratios", errors, "");
    else
        printf("%-44s median %.3f, worst %.3f; %u of %u within the target of 0.03\n",
               "tuned-bm's unroll and table ratios, off by", quantile(errors, 0.5),
               quantile(errors, 1), within, errors->len);
}

/* A loop with two branches on coins, which is not the shape that replay calibrates on. */
static void replay_coins(unsigned percent, const sl_core *core) {
    enum { LAPS = 1 << 18 };
    static const sl_block blocks[] = {{.branch = SL_CONDITIONAL, .last = 1},
                                      {.branch = SL_CONDITIONAL, .last = 2},
                                      {.branch = SL_CONDITIONAL, .last = 3},
                                      {.branch = SL_CONDITIONAL, .last = 4}};
    g_autoptr(sl_branch_log) log = sl_branch_log_new(4 * LAPS);
    sl_random random = {percent};
    double tosses = 0;
    for (size_t lap = 0; lap < LAPS; lap++) {
        const bool outer = sl_random_below(&random, 100) < percent;
        const bool inner = sl_random_below(&random, 100) < percent;
        sl_branch_log_add(log, &(sl_block_run){.block = &blocks[0], .taken = outer});
        if (!outer)
            sl_branch_log_add(log, &(sl_block_run){.block = &blocks[1], .taken = inner});
        if (!outer && !inner)
            sl_branch_log_add(log, &(sl_block_run){.block = &blocks[2]});
        sl_branch_log_add(log, &(sl_block_run){.block = &blocks[3], .taken = true});
        tosses += outer ? 1 : 2;
    }
    sl_replayed found = {.misses = NAN};
    sl_replay(log, core->nop_width.value, 5, &found, NULL);
    g_autofree char *what = g_strdup_printf("replay of a %u%% coin, against the ideal", percent);
    printf("%-44s %+.1f%%%s%s\n", what, 100 * (found.misses / (tosses * percent / 100) - 1),
           found.shared ? " (shared core)" : "", percent == 50 ? "; target 3%" : "");
}

void summarise_replay(const GArray *cells, const sl_core *core) {
    replay_coins(50, core);
    replay_coins(5, core);
    g_autoptr(GArray) repeats = new_numbers(), scalar = new_numbers(), vector = new_numbers();
    for (const cell *one = first(cells); one < first(cells) + cells->len; one++) {
        if (!(one->replayed[0] > fewest_misses * one->logged_branches))
            continue;
        add(repeats, fabs(one->replayed[1] / one->replayed[0] - 1));
        add(one->vector ? vector : scalar, fabs(one->predictor_misses / one->replayed[0] - 1));
    }
    print_errors("a second replay against the first", repeats, "3%");
    print_errors("modelled predictor against replay, scalar", scalar, "4%");
    print_errors("  vector kernels", vector, "15%");
}
