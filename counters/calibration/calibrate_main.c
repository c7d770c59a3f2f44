/* skiploop-calibrate CPU KNOWN_WIDTH: prints that core's parameters, as JSON. The width is the
 * nop_width that it is known to reach, or 0. See calibration.h. */
#include "counters/calibration/model_check.h"
#include "counters/calibration/probing_private.h"
#include "counters/core/core_file.h"
#include "counters/machine/machine.h"
#include "counters/machine/width.h"
#include "system/order.h"
#include "system/process.h"

#include <math.h>

enum { PASSES = 7 };

static const double watch_seconds = 0.1, patience_seconds = 2, mostly = 0.5;

/* Each parameter's median, if most passes measured it. */
static sl_core combine(const sl_core *passes, size_t pass_count) {
    sl_core core = sl_core_assumed();
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        double values[PASSES];
        size_t count = 0;
        for (size_t pass = 0; pass < pass_count; pass++) {
            const sl_parameter found = sl_core_get(&passes[pass], &spec);
            if (found.source == SL_PARAMETER_MEASURED && found.value >= spec.least &&
                found.value <= spec.most)
                values[count++] = found.value;
        }
        if (count <= pass_count / 2)
            continue;
        sl_sort_numbers(values, count);
        sl_core_set(&core, &spec, sl_measured(values[(count - 1) / 2]));
    }
    return core;
}

static sl_core measure(const sl_machine_facts *machine, sl_probing *probing) {
    const size_t levels = machine->cache_count;
    const sl_cache_sizes caches = {machine->caches[0].bytes, machine->caches[1].bytes,
                                   levels > 2 ? machine->caches[levels - 1].bytes : 0};
    sl_core passes[PASSES];
    size_t shared[PASSES], fewest = SIZE_MAX, made = 0, kept = 0;
    for (; made < PASSES && (fewest > 0 || sl_seconds() < probing->deadline); made++) {
        sl_core *core = &passes[made];
        *core = sl_core_assumed();
        core->nop_width = sl_measured(probing->full_width);
        probing->shared = 0;
        sl_probe_instructions(probing, core);
        sl_probe_mispredictions(probing, core);
        sl_probe_memory(probing, caches, core);
        shared[made] = probing->shared;
        fewest = MIN(fewest, shared[made]);
    }
    /* One pass with the core alone is worth more than any number without. */
    for (size_t pass = 0; pass < made; pass++)
        if (shared[pass] <= 2 * fewest)
            passes[kept++] = passes[pass];
    sl_core core = combine(passes, kept);
    core.shared = fewest > 0;
    return core;
}

/* Readings of a shared core scatter, so it is worth waiting for them to gather. */
static sl_core_states await_full_width(double known_width) {
    const double deadline = sl_seconds() + patience_seconds;
    sl_core_states states = sl_watch_core(watch_seconds, known_width);
    while (states.shared_share > mostly && sl_seconds() < deadline)
        states = sl_watch_core(watch_seconds, states.full_width);
    return states;
}

int main(int argc, char **argv) {
    gint64 cpu = 0;
    if (argc != 3 || !g_ascii_string_to_signed(argv[1], 10, 0, INT_MAX, &cpu, NULL)) {
        fputs("skiploop-calibrate is a part of skiploop: run `skiploop doctor`\n", stderr);
        return SL_EXIT_BAD_INPUT;
    }
    g_autoptr(GError) error = NULL;
    if (!sl_pin((int)cpu, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return SL_EXIT_UNAVAILABLE;
    }
    const double known_width = g_ascii_strtod(argv[2], NULL);
    const sl_core_states states = await_full_width(known_width);
    sl_probing probing = {.full_width = states.full_width};
    if (isnan(probing.full_width)) {
        fputs("the clock is too coarse or too unsteady to time a probe\n", stderr);
        return SL_EXIT_UNAVAILABLE;
    }
    probing.deadline = sl_seconds() + 2 * patience_seconds;
    g_auto(sl_machine_facts) machine = sl_machine_examine((int)cpu);
    sl_core core = measure(&machine, &probing);
    g_strlcpy(core.name, machine.cpu ? machine.cpu : "an unnamed core", sizeof core.name);
    /* With no width known, readings that scatter may all be of a shared core. */
    core.shared |= states.shared_share > mostly && !(known_width > 0);
    sl_check_model(&machine, sl_seconds() + patience_seconds, &core);
    g_autoptr(json_t) found = sl_core_to_json(&core);
    sl_json_print(found, stdout);
    return SL_EXIT_DONE;
}
