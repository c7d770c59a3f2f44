#include "counters/replay/replay.h"

#include "counters/machine/stopwatch.h"
#include "counters/replay/skeleton_private.h"
#include "system/process.h"

#include <math.h>

/* A short log is played more often, to about this many branches in all. */
enum { FEWEST_TRIES = 7, BRANCHES_WANTED = 8 << 20, YARDSTICK_PLAYS = 3 };

/* Timing cannot see less than this: a share of the time, and the mispredictions at a chunk's ends.
 */
static const double time_resolution = 0.002, chunk_resolution = 10;

/* A log with its skeleton, and the tries of each chunk. */
typedef struct {
    const sl_branch_log *log;
    sl_skeleton *skeleton;
    sl_tries *tries;
} performance;

static performance perform(const sl_branch_log *log) {
    return (performance){log, sl_skeleton_new(log), g_new0(sl_tries, log->chunk_count)};
}

static void performance_clear(performance *played) {
    sl_skeleton_free(played->skeleton);
    g_free(played->tries);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(performance, performance_clear)

/* One chunk of a loop round a branch, which is a fair coin or else never taken. The branches back
 * are conditional, as most of a search's are: with jumps, a misprediction is 4% cheaper (Zen 5). */
static sl_branch_log *yardstick(sl_random *coins) {
    static const sl_block toss = {.branch = SL_CONDITIONAL, .last = 1},
                          tails = {.branch = SL_CONDITIONAL, .last = 2},
                          heads = {.branch = SL_CONDITIONAL, .last = 3};
    sl_branch_log *log = sl_branch_log_new(CHUNK_STEPS);
    for (size_t i = 0; i < CHUNK_STEPS / 2; i++) {
        const bool taken = coins && sl_random_next(coins) >> 63;
        sl_branch_log_add(log, &(sl_block_run){.block = &toss, .taken = taken});
        sl_branch_log_add(log, &(sl_block_run){.block = taken ? &heads : &tails, .taken = true});
    }
    return log;
}

static bool play_once(performance *played, double full_width, sl_random *random, GError **error) {
    if (!sl_skeleton_move(played->skeleton, random, error))
        return false;
    for (size_t i = 0; i < played->log->chunk_count; i++) {
        sl_skeleton_cue(played->skeleton, i);
        sl_try_timing(&played->tries[i], full_width, sl_skeleton_play, played->skeleton);
    }
    return !sl_skeleton_strayed(played->skeleton) ||
           sl_fail(error, SL_EXIT_UNAVAILABLE, "the replay did not follow the logged branches");
}

static size_t fewest_alone(const performance *played) {
    size_t fewest = SL_MOST_TRIES;
    for (size_t i = 0; i < played->log->chunk_count; i++)
        if (played->log->chunks[i].counted)
            fewest = MIN(fewest, played->tries[i].alone_count);
    return fewest;
}

/* The chunks' intervals are added, since where the code lies affects them all alike. */
static sl_timed_cycles counted_cycles(const performance *played, double *chunks) {
    sl_timed_cycles total = {0};
    for (size_t i = 0; i < played->log->chunk_count; i++) {
        if (!played->log->chunks[i].counted)
            continue;
        const sl_timed_cycles chunk = sl_summarise_tries(&played->tries[i]);
        total.value += chunk.value;
        total.margin += chunk.margin;
        total.shared |= chunk.shared;
        ++*chunks;
    }
    return total;
}

static bool count_misses(const performance *search, const performance *calm,
                         const performance *coins, sl_replayed *replayed, GError **error) {
    double chunks = 0;
    const sl_timed_cycles all = counted_cycles(search, &chunks);
    const sl_timed_cycles easy = sl_summarise_tries(calm->tries);
    const sl_timed_cycles hard = sl_summarise_tries(coins->tries);
    const double each = (hard.value - easy.value) / ((double)CHUNK_STEPS / 4);
    if (!(hard.value > 1.5 * easy.value) || isnan(all.value))
        return sl_fail(error, SL_EXIT_UNAVAILABLE,
                       "mispredictions cost no time that can be measured here, as on an emulator");
    const double yardsticks = (double)search->log->branches / (double)CHUNK_STEPS;
    const double misses = fmax((all.value - yardsticks * easy.value) / each, 0);
    const double of_pace = yardsticks * easy.margin / each;
    const double of_cost = misses * hard.margin / (hard.value - easy.value);
    const double unseen = time_resolution * all.value / each + chunk_resolution * chunks;
    const double doubt = hypot(hypot(of_pace, of_cost), hypot(all.margin / each, unseen));
    replayed->misses = misses;
    replayed->low = fmax(misses - doubt, 0);
    replayed->high = misses + doubt;
    replayed->miss_cycles = each;
    replayed->shared = all.shared || easy.shared || hard.shared;
    return true;
}

bool sl_replay(const sl_branch_log *log, double full_width, double patience, sl_replayed *replayed,
               GError **error) {
#if !defined(__x86_64__)
    return sl_fail(error, SL_EXIT_UNAVAILABLE, "branches are replayed on x86-64 only");
#endif
    if (log->branches == 0)
        return sl_fail(error, SL_EXIT_UNAVAILABLE, "no branch was logged");
    sl_random random = {(uint64_t)g_get_monotonic_time()};
    g_autoptr(sl_branch_log) calm_log = yardstick(NULL), coin_log = yardstick(&random);
    g_auto(performance) search = perform(log), calm = perform(calm_log), coins = perform(coin_log);
    const size_t wanted = CLAMP(BRANCHES_WANTED / log->step_count, FEWEST_TRIES, SL_MOST_TRIES);
    const double deadline = sl_seconds() + patience;
    *replayed = (sl_replayed){0};
    while (replayed->tries < FEWEST_TRIES ||
           (MIN(fewest_alone(&search), MIN(fewest_alone(&calm), fewest_alone(&coins))) < wanted &&
            sl_seconds() < deadline)) {
        for (int i = 0; i < YARDSTICK_PLAYS; i++)
            if (fewest_alone(&calm) + fewest_alone(&coins) < 2 * SL_MOST_TRIES &&
                !(play_once(&calm, full_width, &random, error) &&
                  play_once(&coins, full_width, &random, error)))
                return false;
        if (!play_once(&search, full_width, &random, error))
            return false;
        replayed->tries++;
    }
    return count_misses(&search, &calm, &coins, replayed, error);
}
