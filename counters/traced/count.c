#include "counters/traced/count.h"

#include "counters/core/core_file.h"
#include "counters/count.h"
#include "counters/replay/replay.h"
#include "counters/simulator/simulation.h"
#include "counters/traced/picture.h"
#include "system/process.h"

#include <math.h>

enum {
    LOGGED_BRANCHES = 6 << 20,
    COUNTED_BRANCHES = 4 << 20, /* of those; the warm-up has the rest */
    REPLAY_WINDOW = 500000,     /* instructions */
    REPLAY_PATIENCE_SECONDS = 2,
};

static void keep(json_t *counts, const char *metric, uint64_t value, const char *event) {
    sl_count_exact(counts, metric, (double)value, "traced", event);
}

static void keep_streamed(json_t *counts, const sl_traced_settings *settings,
                          const sl_simulated_counts *found) {
    const sl_miss_counts *misses = &found->misses;
    keep(counts, "instructions", found->instructions, NULL);
    keep(counts, "loads", found->loads, NULL);
    keep(counts, "stores", found->stores, NULL);
    keep(counts, "branches", found->branches, NULL);
    keep(counts, "l1d_misses", misses->fills[SL_FROM_L1], NULL);
    keep(counts, "l1d_demand_misses", misses->demand_misses, NULL);
    if (settings->memory.caches[SL_FROM_L2].bytes > 0)
        keep(counts, "l2_misses", misses->fills[SL_FROM_L2], NULL);
    keep(counts, "llc_misses", misses->fills[SL_FROM_LL], NULL);
    keep(counts, "dtlb_misses", misses->tlb_misses, "first-level TLB");
    keep(counts, "page_walks", misses->page_walks, NULL);
}

/* A figure that was scaled up from `share` of the stream says so. */
static void declare_sampling(json_t *counts, const char *metric, double share) {
    if (share < 1)
        sl_count_add(counts, metric, "sampled_share", sl_json_number(share));
}

/* Even in a stream, a line from memory takes some 20 cycles. A twentieth of the rest matters. */
static bool waits_for_memory(const sl_simulated_counts *found) {
    const double without_misses = sl_total_cycles(found->cycles) - found->cycles.misses;
    return 20 * (double)found->misses.fills[SL_FROM_LL] > without_misses / 20;
}

static void keep_cycles(json_t *counts, json_t *details, const sl_traced_settings *settings,
                        const sl_simulated_counts *found) {
    /* Whole numbers, so that the parts add up exactly. */
    const sl_cycle_split split = {round(found->cycles.instructions),
                                  round(found->cycles.dependencies),
                                  round(found->cycles.mispredictions), round(found->cycles.misses)};
    sl_count_exact(counts, "modelled_cycles", sl_total_cycles(split), "traced", NULL);
    sl_count_add(counts, "modelled_cycles", "model_error",
                 sl_model_error_to_json(&settings->core.check));
    if (settings->what_if)
        sl_count_note(
            counts, "modelled_cycles",
            "modelled cycles are for the machine that the flags describe, not for this one");
    if (settings->core.shared)
        sl_count_note(
            counts, "modelled_cycles",
            "the modelled cycles may be too high, as the core was shared when it was probed; "
            "`skiploop doctor` measures it again");
    if (waits_for_memory(found))
        sl_count_note(counts, "modelled_cycles",
                      "it leaves out the wait for main memory, which this search reaches");
    json_object_set_new(
        details, "cycle_split",
        json_pack("{so so so so}", "instructions", sl_json_number(split.instructions),
                  "dependencies", sl_json_number(split.dependencies), "mispredictions",
                  sl_json_number(split.mispredictions), "misses", sl_json_number(split.misses)));
}

/* Windows at even distances, each after as much again to train the predictor. */
static sl_sampling_plan replay_sampling(uint64_t branches) {
    if (branches <= COUNTED_BRANCHES)
        return (sl_sampling_plan){0};
    const uint64_t gap = (2 * branches / COUNTED_BRANCHES - 1) * REPLAY_WINDOW;
    return (sl_sampling_plan){
        .window = REPLAY_WINDOW, .training = REPLAY_WINDOW, .least_gap = gap, .most_gap = gap};
}

/* It traces the work again, now that the length of its stream is known. */
static bool keep_replayed(json_t *counts, const sl_traced_settings *settings, const sl_work *work,
                          uint64_t branches, GError **error) {
    g_autoptr(sl_branch_log) log = sl_branch_log_new(LOGGED_BRANCHES);
    const sl_simulator_setup setup = {
        .memory = settings->memory, .sampling = replay_sampling(branches), .branches = log};
    sl_simulated_counts found;
    sl_replayed replayed;
    if (!sl_simulate(&setup, work, &found, error))
        return false;
    if (sl_branch_log_branches(log) == 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "its warm-up filled the log of branches");
    if (!sl_replay(log, settings->full_width, REPLAY_PATIENCE_SECONDS, &replayed, error))
        return false;
    const double share = (double)sl_branch_log_branches(log) / (double)found.branches;
    sl_count_between(counts, SL_REPLAYED_METRIC, replayed.misses / share, replayed.low / share,
                     replayed.high / share, "replay", NULL);
    declare_sampling(counts, SL_REPLAYED_METRIC, share);
    if (replayed.shared)
        sl_count_note(counts, SL_REPLAYED_METRIC,
                      "the core was shared through every try, so it may be too high");
    return true;
}

static json_t *name_counts(const sl_traced_settings *settings, const sl_simulated_counts *found,
                           double seconds, json_t *details) {
    const double share = (double)found->modelled_instructions / (double)found->instructions;
    json_t *counts = json_object();
    keep_streamed(counts, settings, found);
    if (settings->core.predicts_branches.value > 0) {
        keep(counts, "branch_misses", (uint64_t)round(found->branch_misses), "TAGE");
        declare_sampling(counts, "branch_misses",
                         (double)found->predicted_instructions / (double)found->instructions);
    }
    if (!settings->no_core) {
        keep_cycles(counts, details, settings, found);
        declare_sampling(counts, "modelled_cycles", share);
    }
    json_object_set_new(details, "tracing",
                        json_pack("{sf so sI sI}", "seconds", seconds, "sampled_share",
                                  sl_json_number(share), "string_elements",
                                  (json_int_t)found->string_elements, "read_modify_writes",
                                  (json_int_t)found->read_modify_writes));
    return counts;
}

json_t *sl_traced_count(const sl_traced_settings *settings, size_t count, const sl_work *work,
                        json_t *details, GError **error) {
    g_autofree sl_simulator_setup *setups = g_new(sl_simulator_setup, count);
    g_autofree sl_simulated_counts *found = g_new(sl_simulated_counts, count);
    for (size_t i = 0; i < count; i++)
        setups[i] = sl_traced_setup(&settings[i], work);
    g_autoptr(sl_picture) picture =
        work->regions[SL_REGION_TEXT].bytes > 0 ? sl_picture_new() : NULL;
    const sl_simulation simulation = {.setups = setups,
                                      .count = count,
                                      .first_piece_observer =
                                          picture ? sl_picture_observer(picture) : NULL};
    const double started = sl_seconds();
    if (!sl_simulate_all(&simulation, work, found, error))
        return NULL;
    const double seconds = sl_seconds() - started;
    json_t *counts = name_counts(settings, found, seconds, details);
    if (picture)
        json_object_set_new(details, "accesses", sl_picture_json(picture, work->regions));
    g_autoptr(json_t) others = json_array();
    for (size_t i = 1; i < count; i++) {
        json_t *own = json_object();
        json_array_append_new(others, json_pack("{so so}", "counts",
                                                name_counts(&settings[i], &found[i], seconds, own),
                                                "details", own));
    }
    if (count > 1)
        json_object_set(details, SL_OTHER_SETTINGS, others);
    g_autoptr(GError) failure = NULL;
    if (settings->replay && !keep_replayed(counts, settings, work, found->branches, &failure))
        sl_count_absent(counts, SL_REPLAYED_METRIC, failure->message);
    return counts;
}

json_t *sl_traced_observe(const sl_traced_settings *settings, const sl_work *work,
                          const sl_observer *observer, GError **error) {
    sl_simulator_setup setup = sl_traced_setup(settings, work);
    if (observer->block)
        setup.sampling = (sl_sampling_plan){0};
    sl_simulated_counts found;
    g_autoptr(json_t) details = json_object();
    return sl_simulate_all(&(sl_simulation){.setups = &setup, .count = 1, .observer = observer},
                           work, &found, error)
               ? name_counts(settings, &found, 0, details)
               : NULL;
}
