#include "rivals.h"

#include "counters/machine/throttle.h"
#include "system/aligned.h"
#include "system/process.h"
#include "toolchain/build/build.h"
#include "toolchain/code/load.h"

#include <math.h>
#include <sched.h>
#include <stdio.h>
#include <string.h>

bool sl_rival_load(sl_rival *rival, const char *name, const char *spec, sl_rival_build recipe,
                   GError **error) {
    g_autoptr(sl_variant) variant = sl_variant_new(spec, error);
    if (!variant)
        return false;
    char **const fields[] = {&variant->cc, &variant->opt, &variant->march, &variant->cflags};
    const char *const values[] = {recipe.cc, recipe.opt, recipe.march, recipe.cflags};
    for (size_t i = 0; i < G_N_ELEMENTS(fields); i++) {
        if (values[i]) {
            g_free(*fields[i]);
            *fields[i] = g_strdup(values[i]);
        }
    }
    variant->untimed = variant->named = true;
    if (!sl_build(&variant, 1, INFINITY, error))
        return false;
    if (variant->code.state != SL_BUILT)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s: %s", spec, variant->code.reason);
    *rival =
        (sl_rival){.name = name,
                   .kernel = sl_load_kernel(variant->code.objects[0], variant->code.symbol, error)};
    return rival->kernel != NULL;
}

void sl_counting_task_solve(sl_counting_task *task) {
    for (size_t i = 0; i < task->pattern_count; i++) {
        const uint8_t *const pattern = task->patterns[i], *const text = task->text;
        size_t count = 0;
        for (size_t start = 0; start + task->m <= task->n; start++)
            count += text[start] == pattern[0] && memcmp(text + start, pattern, task->m) == 0;
        task->expected[i] = count;
    }
}

void sl_before_timing(void) {
    static sl_throttle throttle;
    sl_lift_throttle(&throttle);
}

/* One pass over the patterns. The clock stops only around a preparation that is not to be timed. */
static double time_pass(const sl_rival *rival, const sl_counting_task *task, void *tables,
                        size_t *counts) {
    static const sl_hints no_hints = {.wildcard = -1};
    const sl_kernel *kernel = rival->kernel;
    double searching = 0;
    sl_before_timing();
    const double start = sl_seconds();
    for (size_t i = 0; i < task->pattern_count; i++) {
        if (kernel->prepare)
            kernel->prepare(tables, task->patterns[i], task->m, &no_hints);
        const double prepared = rival->prepares_untimed ? sl_seconds() : 0;
        counts[i] = kernel->count(tables, task->patterns[i], task->m, task->text, task->n);
        if (rival->prepares_untimed)
            searching += sl_seconds() - prepared;
        if (kernel->release)
            kernel->release(tables);
    }
    return rival->prepares_untimed ? searching : sl_seconds() - start;
}

static void *room_for_tables(const sl_rival *rivals, size_t count, size_t m) {
    size_t bytes = 1;
    for (const sl_rival *rival = rivals; rival < rivals + count; rival++)
        if (rival->kernel->table_bytes && sl_kernel_takes_length(rival->kernel, m))
            bytes = MAX(bytes, rival->kernel->table_bytes(m));
    return memset(sl_aligned_alloc(bytes, SL_TABLE_ALIGNMENT), 0, bytes);
}

void sl_shuffle(size_t *order, size_t count) {
    static sl_random random = {1};
    for (size_t i = 0; i < count; i++) {
        const size_t other = sl_random_below(&random, i + 1);
        order[i] = other == i ? i : order[other];
        order[other] = i;
    }
}

static bool is_out(double seconds, double best_peer, size_t rounds_done) {
    return rounds_done > 0 && seconds > (rounds_done == 1   ? 8
                                         : rounds_done == 2 ? 4
                                                            : 2) *
                                            best_peer;
}

bool sl_race(const sl_rival *rivals, size_t count, const sl_counting_task *task, size_t rounds,
             double *seconds, GError **error) {
    void *tables = room_for_tables(rivals, count, task->m);
    g_autofree size_t *order = g_new0(size_t, count);
    double best_peer = INFINITY;
    const char *wrong = NULL;
    for (size_t i = 0; i < count; i++)
        seconds[i] = INFINITY;
    for (size_t round = 0; round < rounds && !wrong; round++) {
        sl_shuffle(order, count);
        for (const size_t *i = order; i < order + count; i++) {
            const sl_rival *rival = &rivals[*i];
            if (!sl_kernel_takes_length(rival->kernel, task->m) ||
                (rival->peer && is_out(seconds[*i], best_peer, round)))
                continue;
            size_t counts[SL_MOST_PATTERNS];
            seconds[*i] = fmin(seconds[*i], time_pass(rival, task, tables, counts));
            if (rival->peer)
                best_peer = fmin(best_peer, seconds[*i]);
            if (rival->name &&
                memcmp(counts, task->expected, task->pattern_count * sizeof *counts) != 0)
                wrong = rival->name;
        }
    }
    free(tables);
    return !wrong || sl_fail(error, SL_EXIT_NEGATIVE, "%s miscounts at length %zu", wrong, task->m);
}

void sl_stay_on_this_cpu(void) {
    cpu_set_t cpu = {0};
    CPU_SET((size_t)sched_getcpu(), &cpu);
    sched_setaffinity(0, sizeof cpu, &cpu);
}

int sl_finish(const char *program, const GError *error) {
    if (!error)
        return SL_EXIT_DONE;
    fprintf(stderr, "%s: %s\n", program, error->message);
    return (int)sl_error_status(error);
}
