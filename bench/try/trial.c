#include "bench/try/trial.h"

#include "bench/preload/segment.h"
#include "system/console.h"
#include "system/disk/paths.h"

enum { LEAST_ROUNDS = 6, MOST_ROUNDS = 60 };
#define USUAL_NS 10e9

/* The runs of one side, each an sl_rerun. */
typedef struct {
    sl_preloading preloading;
    GArray *runs;
} side;

static void clear_side(side *self) {
    sl_preloading_clear(&self->preloading);
    g_array_unref(self->runs);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(side, clear_side)

static const sl_rerun *run_at(const side *self, size_t index) {
    return &g_array_index(self->runs, sl_rerun, index);
}

static bool add_run(sl_rerunner *rerunner, side *self, GArray *times, GError **error) {
    sl_rerun run;
    if (!sl_run_again(rerunner, &self->preloading, &run, error))
        return false;
    g_array_append_val(self->runs, run);
    if (times)
        g_array_append_val(times, run.ending.wall_ns);
    return true;
}

/* Counting is kept out of the timed runs, which preload just what the user would. */
static bool crosscheck(sl_rerunner *rerunner, const char *program, const sl_search_library *library,
                       sl_preload_trial *trial, GError **error) {
    g_autofree char *checker = sl_helper_path("skiploop-crosscheck.so");
    g_auto(sl_preloading) preloading = {0};
    g_auto(sl_segment) segment = {0};
    sl_rerun run;
    if (!sl_preloading_init(&preloading, (const char *[]){checker, library->path, NULL}, error) ||
        !sl_segment_init(&segment, sizeof(sl_crosscheck_counts), &preloading,
                         SL_CROSSCHECK_VARIABLE, error) ||
        !sl_run_again(rerunner, &preloading, &run, error))
        return false;
    const sl_crosscheck_counts *counts = segment.memory;
    uint64_t seen = counts->other_locale_calls;
    trial->other_locale = seen;
    for (size_t function = 0; function < SL_LIBC_FUNCTIONS; function++) {
        (library->takes[function] ? trial->taken : trial->lacking)[function] =
            counts->calls[function];
        trial->wrong += library->takes[function] ? counts->wrong[function] : 0;
        seen += counts->calls[function];
    }
    if (seen == 0)
        trial->why_no_calls = sl_why_no_calls(program, counts->head.programs);
    return true;
}

static size_t runs_unlike(const side *self, const sl_rerun *model, size_t effect) {
    size_t unlike = 0;
    for (size_t i = 0; i < self->runs->len; i++)
        unlike += run_at(self, i)->hashes[effect] != model->hashes[effect];
    return unlike;
}

/* True if the search's runs alone differ in some effect. */
static bool judge(const side *libc, const side *search, sl_preload_trial *trial) {
    const sl_rerun *model = run_at(libc, 0);
    trial->changed = false;
    for (size_t effect = 0; effect < SL_EFFECTS; effect++) {
        const size_t unlike = runs_unlike(search, model, effect);
        const bool varies = runs_unlike(libc, model, effect) > 0;
        trial->verdicts[effect] = varies                        ? SL_EFFECT_VARIES
                                  : unlike == 0                 ? SL_EFFECT_SAME
                                  : unlike == search->runs->len ? SL_EFFECT_CHANGED
                                                                : SL_EFFECT_SOMETIMES_CHANGED;
        trial->changed |= !varies && unlike > 0;
    }
    trial->search_status = trial->libc_status = model->ending.wait_status;
    for (size_t i = 0; i < search->runs->len && trial->search_status == trial->libc_status; i++)
        trial->search_status = run_at(search, i)->ending.wait_status;
    return trial->changed;
}

/* The side that goes first alternates, so that neither gains from a drift. */
static bool run_rounds(sl_rerunner *rerunner, side *libc, side *search, size_t rounds,
                       sl_preload_trial *trial, GError **error) {
    for (size_t turn = 0; turn < 2 * rounds; turn++) {
        sl_progress("round %zu of %zu", turn / 2 + 1, rounds);
        const bool libcs = turn % 4 == 0 || turn % 4 == 3;
        if (!add_run(rerunner, libcs ? libc : search, libcs ? trial->libc_ns : trial->search_ns,
                     error))
            return false;
        if (turn == 0)
            trial->message = sl_last_message(rerunner);
    }
    /* Before the search is blamed, libc gets as many chances again to show that the command varies.
     */
    for (size_t more = 0; judge(libc, search, trial) && more < MAX(rounds, LEAST_ROUNDS); more++) {
        sl_progress("the runs differ; trying libc again");
        if (!add_run(rerunner, libc, NULL, error))
            return false;
    }
    return true;
}

bool sl_run_trial(const char *const *command, const sl_search_library *library, size_t rounds,
                  sl_preload_trial *trial, GError **error) {
    *trial = (sl_preload_trial){.libc_ns = g_array_new(FALSE, FALSE, sizeof(double)),
                                .search_ns = g_array_new(FALSE, FALSE, sizeof(double))};
    g_auto(side) libc = {.runs = g_array_new(FALSE, FALSE, sizeof(sl_rerun))};
    g_auto(side) search = {.runs = g_array_new(FALSE, FALSE, sizeof(sl_rerun))};
    g_autoptr(sl_rerunner) rerunner = NULL;
    double run_ns = 0;
    if (!sl_preloading_init(&libc.preloading, (const char *[]){NULL}, error) ||
        !sl_preloading_init(&search.preloading, (const char *[]){library->path, NULL}, error) ||
        !(rerunner = sl_rerunner_new(command, &libc.preloading, &run_ns, error)) ||
        !crosscheck(rerunner, command[0], library, trial, error))
        return false;
    const double fitting = sl_trial_calls(trial) > 0 ? USUAL_NS / (2 * run_ns) : 0;
    if (rounds == 0)
        rounds = (size_t)CLAMP(fitting, (double)LEAST_ROUNDS, (double)MOST_ROUNDS) / 2 * 2;
    return run_rounds(rerunner, &libc, &search, rounds, trial, error);
}

uint64_t sl_trial_calls(const sl_preload_trial *trial) {
    return trial->taken[SL_MEMMEM] + trial->taken[SL_STRSTR] + trial->taken[SL_STRCASESTR];
}

bool sl_trial_agrees(const sl_preload_trial *trial) {
    return trial->wrong == 0 && trial->verdicts[SL_STANDARD_OUTPUT] == SL_EFFECT_SAME &&
           trial->verdicts[SL_EXIT_STATUS] == SL_EFFECT_SAME && !trial->changed;
}

void sl_trial_clear(sl_preload_trial *trial) {
    g_clear_pointer(&trial->libc_ns, g_array_unref);
    g_clear_pointer(&trial->search_ns, g_array_unref);
    g_clear_pointer(&trial->message, g_free);
    g_clear_pointer(&trial->why_no_calls, g_free);
}
