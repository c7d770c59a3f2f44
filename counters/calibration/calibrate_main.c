/* skiploop-calibrate CPU: prints that core's parameters, as JSON. See calibration.h. */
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
static sl_core combine(const sl_core passes[PASSES]) {
    sl_core core = sl_core_assumed();
    for (size_t i = 0; i < sl_parameter_count(); i++) {
        const sl_parameter_spec spec = sl_parameter_spec_at(i);
        double values[PASSES];
        size_t count = 0;
        for (size_t pass = 0; pass < PASSES; pass++) {
            const sl_parameter found = sl_core_get(&passes[pass], &spec);
            if (found.source == SL_PARAMETER_MEASURED && found.value >= spec.least &&
                found.value <= spec.most)
                values[count++] = found.value;
        }
        if (count <= PASSES / 2)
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
    for (sl_core *core = passes; core < passes + PASSES; core++) {
        *core = sl_core_assumed();
        core->nop_width = sl_measured(probing->full_width);
        sl_probe_instructions(probing, core);
        sl_probe_mispredictions(probing, core);
        sl_probe_memory(probing, caches, core);
    }
    return combine(passes);
}

/* Readings of a shared core scatter, so it is worth waiting for them to gather. */
static sl_core_states await_full_width(void) {
    const double deadline = sl_seconds() + patience_seconds;
    sl_core_states states = sl_watch_core(watch_seconds, 0);
    while (states.shared_share > mostly && sl_seconds() < deadline)
        states = sl_watch_core(watch_seconds, states.full_width);
    return states;
}

int main(int argc, char **argv) {
    gint64 cpu = 0;
    if (argc != 2 || !g_ascii_string_to_signed(argv[1], 10, 0, INT_MAX, &cpu, NULL)) {
        fputs("skiploop-calibrate is a part of skiploop: run `skiploop doctor`\n", stderr);
        return SL_EXIT_BAD_INPUT;
    }
    g_autoptr(GError) error = NULL;
    if (!sl_pin((int)cpu, &error)) {
        fprintf(stderr, "%s\n", error->message);
        return SL_EXIT_UNAVAILABLE;
    }
    const sl_core_states states = await_full_width();
    sl_probing probing = {.full_width = states.full_width, .shared = states.shared_share > mostly};
    if (isnan(probing.full_width)) {
        fputs("the clock is too coarse or too unsteady to time a probe\n", stderr);
        return SL_EXIT_UNAVAILABLE;
    }
    probing.deadline = sl_seconds() + 2 * patience_seconds;
    g_auto(sl_machine_facts) machine = sl_machine_examine((int)cpu);
    sl_core core = measure(&machine, &probing);
    g_strlcpy(core.name, machine.cpu ? machine.cpu : "an unnamed core", sizeof core.name);
    core.shared = probing.shared;
    sl_check_model(&machine, sl_seconds() + patience_seconds, &core);
    g_autoptr(json_t) found = sl_core_to_json(&core);
    sl_json_print(found, stdout);
    return SL_EXIT_DONE;
}
