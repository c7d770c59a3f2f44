#include "counters/simulator/simulation.h"

#include "counters/tracer/tracer.h"

enum { REHEARSED_INSTRUCTIONS = 2000000, MOST_REHEARSED_LAPS = 64 };

/* Without a tracer, the work runs as it is. */
typedef struct {
    const sl_work *work;
    sl_tracer *tracer;
    sl_simulator *simulator;
    GError *error;
} performance;

static void trace(performance *run, bool counted, sl_traced_call call) {
    sl_simulator_begin_call(run->simulator, counted);
    sl_tracer_call(run->tracer, call, run->error ? NULL : &run->error);
    sl_simulator_end_call(run->simulator);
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
    if (run->tracer)
        trace(
            run, counted,
            (sl_traced_call){(void (*)(void))work->run, {(uintptr_t)work->context, first, count}});
    else
        work->run(work->context, first, count);
}

static void run_pieces(performance *run, size_t first, size_t count, bool counted) {
    if (!run->work->settle)
        run_in_a_row(run, first, count, counted);
    for (size_t piece = first; run->work->settle && !run->error && piece < first + count; piece++) {
        settle(run, piece);
        run_in_a_row(run, piece, 1, counted);
    }
}

/* Timing goes round the sets again and again, so a predictor learns all that a short rotation lets
 * it. The simulated one gets the same chance, unless the first warm-up was long already. */
static void rehearse(performance *run, uint64_t warm_up) {
    const sl_work *work = run->work;
    const size_t all = work->pieces * work->sets;
    if (warm_up == 0 || warm_up > REHEARSED_INSTRUCTIONS / 4)
        return;
    for (size_t done = 0;
         !run->error && done < MOST_REHEARSED_LAPS * all &&
         sl_simulator_uncounted_instructions(run->simulator) < REHEARSED_INSTRUCTIONS;) {
        const size_t first = (work->pieces + done) % all;
        const size_t count = work->settle ? 1
                                          : MIN(work->pieces - first % work->pieces,
                                                REHEARSED_INSTRUCTIONS / 4 / warm_up);
        run_pieces(run, first, count, false);
        done += count;
    }
    warm(run);
}

static uint64_t take_answer(const sl_work *work) {
    return work->take_answer ? work->take_answer(work->context) : 0;
}

static uint64_t perform(performance *run) {
    warm(run);
    if (run->tracer) {
        const uint64_t warm_up = sl_simulator_uncounted_instructions(run->simulator);
        sl_simulator_expect(run->simulator, warm_up * run->work->warm_ups_long);
        rehearse(run, warm_up);
    }
    take_answer(run->work);
    run_pieces(run, 0, run->work->pieces, true);
    return take_answer(run->work);
}

bool sl_simulate(const sl_simulator_setup *setup, const sl_work *work, sl_simulated_counts *counts,
                 GError **error) {
    const uint64_t expected = perform(&(performance){.work = work});
    g_autoptr(sl_simulator) simulator = sl_simulator_new(setup);
    g_autoptr(sl_tracer) tracer = sl_tracer_new(sl_simulator_read, simulator, error);
    if (!tracer)
        return false;
    performance traced = {work, tracer, simulator, NULL};
    const uint64_t answer = perform(&traced);
    if (traced.error) {
        g_propagate_error(error, traced.error);
        return false;
    }
    *counts = sl_simulator_counts(simulator);
    return answer == expected ||
           sl_fail(error, SL_EXIT_UNAVAILABLE,
                   "the traced run gave another answer than the untraced one, so its counts "
                   "were dropped");
}
