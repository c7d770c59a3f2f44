#include "cell.h"

#include "counters/machine/throttle.h"
#include "counters/replay/replay.h"
#include "counters/simulator/simulation.h"
#include "system/process.h"
#include "system/random.h"

#include <math.h>

enum { SHORT_PIECES = 256, SHORT_SETS = 64, SHORT_POOL_BYTES = 16 << 10, TRIES = 3 };
enum { LOGGED_BRANCHES = 2 << 20, TABLE_BYTES = 4 << 20 };

static const double replay_patience = 2, rehearsal_seconds = 0.0005;

static _Alignas(SL_TABLE_ALIGNMENT) uint8_t tables[TABLE_BYTES];
static sl_throttle throttle;

workload *workload_new(const sl_text *text, size_t n, size_t m) {
    const bool is_long = n == LONG_TEXT_BYTES;
    workload *load = g_new(workload, 1);
    *load = (workload){.text_name = text->name,
                       .n = n,
                       .m = m,
                       .pieces = is_long ? LONG_PATTERNS : SHORT_PIECES,
                       .sets = is_long ? 1 : SHORT_SETS,
                       .hints = {.wildcard = -1, .t_slow = 10}};
    sl_count_frequencies(text->bytes, load->hints.frequency);
    load->searches = g_new(search, load->pieces * load->sets);
    const uint8_t *bytes = g_bytes_get_data(text->bytes, NULL);
    sl_random random = {n + m};
    for (size_t i = 0; i < load->pieces * load->sets; i++) {
        const uint8_t *start = bytes + (is_long ? 0 : sl_random_below(&random, SHORT_POOL_BYTES));
        load->searches[i] = (search){start + sl_random_below(&random, n - m + 1), start};
    }
    return load;
}

typedef struct {
    const sl_kernel *kernel;
    const workload *load;
    size_t first, count; /* for run_stretch */
    uint64_t answer;
} runner;

__attribute__((noinline)) static void run(void *context, size_t first, size_t count) {
    runner *self = context;
    const sl_kernel *kernel = self->kernel;
    const workload *load = self->load;
    uint64_t answer = 0;
    for (const search *next = load->searches + first; count--; next++) {
        if (kernel->prepare)
            kernel->prepare(tables, next->pattern, load->m, &load->hints);
        answer += (load->sets == 1 ? kernel->count : kernel->first)(tables, next->pattern, load->m,
                                                                    next->text, load->n);
    }
    self->answer += answer;
}

static void warm(void *context) {
    const workload *load = ((const runner *)context)->load;
    run(context, (load->sets - 1) * load->pieces, load->pieces);
}

static uint64_t take_answer(void *context) {
    runner *self = context;
    const uint64_t answer = self->answer;
    self->answer = 0;
    return answer;
}

static void run_stretch(void *context) {
    const runner *self = context;
    run(context, self->first, self->count);
}

static size_t stretches_of(const workload *load) {
    return load->sets == 1 ? load->pieces : 1;
}

/* The rotation runs for a while first, as it does in a real run and in the simulator. */
static void time_offset(cell *one, size_t offset, const sl_core *core) {
    const workload *load = one->load;
    runner timed = {one->kernels[offset], load, .count = load->pieces / stretches_of(load)};
    const double end = sl_seconds() + rehearsal_seconds;
    for (size_t set = 1; sl_seconds() < end; set++)
        run(&timed, set % load->sets * load->pieces, load->pieces);
    if (load->sets > 1)
        warm(&timed);
    for (size_t i = 0; i < stretches_of(load); i++, timed.first += timed.count) {
        sl_lift_throttle(&throttle);
        sl_try_timing(&one->tries[i][offset], core->nop_width.value, run_stretch, &timed);
    }
}

bool cell_time(cell *one, const sl_core *core) {
    const size_t stretches = stretches_of(one->load);
    if (!one->tries)
        one->tries = g_malloc0_n(stretches, sizeof *one->tries);
    bool timed_again = false;
    one->timed = 0;
    for (size_t offset = 0; offset < SL_CODE_OFFSETS; offset++) {
        bool lacking = false;
        for (size_t i = 0; i < stretches; i++)
            lacking |= one->tries[i][offset].alone_count < TRIES;
        if (lacking)
            time_offset(one, offset, core);
        timed_again |= lacking;
        for (size_t i = 0; i < stretches; i++) {
            const sl_timed_cycles cycles = sl_summarise_tries(&one->tries[i][offset]);
            one->timed += cycles.shared ? NAN : cycles.value / SL_CODE_OFFSETS;
        }
    }
    return timed_again;
}

bool cell_model(cell *one, const sl_simulator_setup *setup, bool replay, GError **error) {
    g_autoptr(sl_branch_log) log = replay ? sl_branch_log_new(LOGGED_BRANCHES) : NULL;
    sl_simulator_setup logging = *setup;
    logging.branches = log;
    runner traced = {.kernel = one->kernels[0], .load = one->load};
    const sl_work work = {.pieces = one->load->pieces,
                          .sets = one->load->sets,
                          .warm = warm,
                          .run = run,
                          .take_answer = take_answer,
                          .context = &traced};
    if (!sl_simulate(&logging, &work, &one->modelled, error))
        return false;
    one->logged_branches = (double)(log ? sl_branch_log_branches(log) : one->modelled.branches);
    one->predictor_misses =
        log ? (double)sl_branch_log_modelled_misses(log) : one->modelled.branch_misses;
    for (size_t i = 0; i < REPLAYS; i++) {
        sl_replayed found = {.shared = true};
        if (log && !sl_replay(log, setup->core->nop_width.value, replay_patience, &found, error))
            return false;
        one->replayed[i] = found.shared ? NAN : found.misses;
    }
    return true;
}
