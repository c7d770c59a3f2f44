#include "counters/simulator/simulation.h"

#include "counters/pipeline/pace.h"
#include "counters/tracer/tracer.h"

enum { REHEARSED_CYCLES = 1600000 }; /* about half a millisecond */
enum { MOST_REHEARSED_LAPS = 64 };
enum { UNLEARNT_INSTRUCTIONS = 2000000 }; /* enough for a rotation that is too long to recur */

/* Without a tracer, the work runs as it is. */
typedef struct {
    const sl_work *work;
    sl_tracer *tracer;
    GPtrArray *simulators;
    const sl_observer *observer; /* of the pieces that are run now */
    sl_pace *pace;               /* while the first warm-up runs */
    GError *error;
} performance;

static void read_stream(void *context, const sl_stream_word *from, const sl_stream_word *to) {
    const performance *run = context;
    if (run->observer && run->observer->has_enough &&
        run->observer->has_enough(run->observer->context))
        return;
    if (run->pace && sl_pace_is_known(run->pace))
        sl_simulator_show(run->simulators->pdata[0], NULL);
    for (guint i = 0; i < run->simulators->len; i++)
        sl_simulator_read(run->simulators->pdata[i], from, to);
}

static uint64_t uncounted_instructions(const performance *run) {
    return sl_simulator_uncounted_instructions(run->simulators->pdata[0]);
}

static void trace(performance *run, bool counted, sl_traced_call call) {
    for (guint i = 0; i < run->simulators->len; i++)
        sl_simulator_begin_call(run->simulators->pdata[i], counted);
    sl_tracer_call(run->tracer, call, run->error ? NULL : &run->error);
    for (guint i = 0; i < run->simulators->len; i++)
        sl_simulator_end_call(run->simulators->pdata[i]);
}

static void warm(performance *run) {
    const sl_work *work = run->work;
    if (work->warm && run->tracer)
        trace(run, false, (sl_traced_call){(void (*)(void))work->warm, {(uintptr_t)work->context}});
    else if (work->warm)
        work->warm(work->context);
}

static void settle(performance *run, size_t piece) {
    const sl_work *work = run->work;
    if (run->tracer)
        trace(run, false,
              (sl_traced_call){(void (*)(void))work->settle, {(uintptr_t)work->context, piece}});
    else
        work->settle(work->context, piece);
}

static void run_in_a_row(performance *run, size_t first, size_t count, bool counted) {
    const sl_work *work = run->work;
    if (!run->tracer) {
        work->run(work->context, first, count);
        return;
    }
    if (run->observer && run->observer->begin_call)
        run->observer->begin_call(run->observer->context);
    sl_simulator_show(run->simulators->pdata[0], run->observer);
    trace(run, counted,
          (sl_traced_call){(void (*)(void))work->run, {(uintptr_t)work->context, first, count}});
    sl_simulator_show(run->simulators->pdata[0], NULL);
}

static void run_pieces(performance *run, size_t first, size_t count, bool counted) {
    if (!run->work->settle)
        run_in_a_row(run, first, count, counted);
    for (size_t piece = first; run->work->settle && !run->error && piece < first + count; piece++) {
        settle(run, piece);
        run_in_a_row(run, piece, 1, counted);
    }
}

static void ignore_access(void *context, const sl_seen_access *access) {
    (void)context, (void)access;
}

static void add_to_pace(void *pace, const sl_block_run *block, const float *cycles) {
    (void)cycles;
    sl_pace_add(pace, block);
}

/* Returns how many instructions to rehearse. Timing repeats work for a set time, so code that waits
 * on its operands gets fewer: else an unrolled loop would learn its branches, and its rival not. */
static uint64_t warm_first(performance *run) {
    g_auto(sl_pace) pace = sl_pace_begin();
    const sl_observer observer = {.access = ignore_access, .block = add_to_pace, .context = &pace};
    run->pace = &pace;
    sl_simulator_show(run->simulators->pdata[0], &observer);
    warm(run);
    sl_simulator_show(run->simulators->pdata[0], NULL);
    run->pace = NULL;
    const double paced = sl_pace_instructions_in(&pace, REHEARSED_CYCLES);
    const double lap =
        (double)(uncounted_instructions(run) * MAX(run->work->warm_ups_long, 1) * run->work->sets);
    return (uint64_t)(lap > 0 && lap < paced ? paced : MIN(paced, (double)UNLEARNT_INSTRUCTIONS));
}

/* Timing goes round the sets again and again, so a predictor learns all that a short rotation lets
 * it. The simulated one gets the same chance, unless the first warm-up was long already. */
static void rehearse(performance *run, uint64_t warm_up, uint64_t instructions) {
    const sl_work *work = run->work;
    const size_t all = work->pieces * work->sets;
    if (warm_up == 0 || 2 * warm_up > instructions)
        return;
    for (size_t done = 0; !run->error && done < MOST_REHEARSED_LAPS * all &&
                          uncounted_instructions(run) + warm_up < instructions;) {
        const size_t first = (work->pieces + done) % all;
        const size_t count =
            work->settle ? 1
                         : MIN(work->pieces - first % work->pieces, instructions / 4 / warm_up + 1);
        run_pieces(run, first, count, false);
        done += count;
    }
    warm(run);
}

static uint64_t take_answer(const sl_work *work) {
    return work->take_answer ? work->take_answer(work->context) : 0;
}

static uint64_t perform(performance *run, const sl_observer *observer) {
    if (!run->tracer) {
        warm(run);
    } else {
        const uint64_t rehearsed = warm_first(run);
        const uint64_t warm_up = uncounted_instructions(run);
        for (guint i = 0; i < run->simulators->len; i++)
            sl_simulator_expect(run->simulators->pdata[i], warm_up * run->work->warm_ups_long);
        rehearse(run, warm_up, rehearsed);
    }
    take_answer(run->work);
    run->observer = observer;
    run_pieces(run, 0, run->work->pieces, true);
    return take_answer(run->work);
}

bool sl_simulate_all(const sl_simulation *simulation, const sl_work *work,
                     sl_simulated_counts *counts, GError **error) {
    const uint64_t expected = perform(&(performance){.work = work}, NULL);
    g_autoptr(GPtrArray) simulators =
        g_ptr_array_new_with_free_func((GDestroyNotify)sl_simulator_free);
    for (size_t i = 0; i < simulation->count; i++)
        g_ptr_array_add(simulators, sl_simulator_new(&simulation->setups[i]));
    performance traced = {.work = work, .simulators = simulators};
    g_autoptr(sl_tracer) tracer = sl_tracer_new(read_stream, &traced, error);
    if (!tracer)
        return false;
    traced.tracer = tracer;
    const uint64_t answer = perform(&traced, simulation->observer);
    for (guint i = 0; i < simulators->len; i++)
        counts[i] = sl_simulator_counts(simulators->pdata[i]);
    if (simulation->first_piece_observer) {
        g_ptr_array_set_size(simulators, 1);
        traced.observer = simulation->first_piece_observer;
        run_pieces(&traced, 0, 1, false);
    }
    if (traced.error) {
        g_propagate_error(error, traced.error);
        return false;
    }
    return answer == expected ||
           sl_fail(error, SL_EXIT_UNAVAILABLE,
                   "the traced run gave another answer than the untraced one, so its counts "
                   "were dropped");
}

bool sl_simulate(const sl_simulator_setup *setup, const sl_work *work, sl_simulated_counts *counts,
                 GError **error) {
    return sl_simulate_all(&(sl_simulation){.setups = setup, .count = 1}, work, counts, error);
}
