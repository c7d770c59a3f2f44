#include "counters/doctor/doctor.h"

#include "counters/count.h"
#include "counters/doctor/conditions.h"
#include "counters/doctor/timings.h"
#include "counters/machine/loops.h"
#include "counters/machine/machine.h"
#include "counters/model/model_count.h"
#include "counters/probes/prober.h"
#include "counters/probes/probes.h"
#include "counters/sim/geometry.h"
#include "counters/sources.h"
#include "system/console.h"
#include "system/process.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

enum { STEPS = 100000, CHAIN_STEPS = 400000, CHAIN_TRIES = 100 };

static const double exact = 0.01;
/* A real cache keeps some of a ring that LRU would lose, and page walks add misses of their own. */
static const double real_misses = 0.3, real_coins = 0.1, timed = 0.05;

static void add_result(json_t *results, const char *probe, const char *metric, double expected,
                       double tolerance, const json_t *count) {
    const double measured = sl_json_number_at(count, "value");
    json_array_append_new(
        results,
        json_pack("{ss ss so so sO* sf so sO*}", "probe", probe, "metric", metric, "expected",
                  sl_json_number(expected), "measured", sl_json_number(measured), "event",
                  json_object_get(count, "event"), "tolerance", tolerance, "agrees",
                  isnan(measured) ? json_null()
                                  : json_boolean(fabs(measured / expected - 1) <= tolerance),
                  "reason", json_object_get(count, "reason")));
}

static void add_number(json_t *results, const char *probe, const char *metric, double expected,
                       double tolerance, double measured) {
    g_autoptr(json_t) count = json_pack("{so}", "value", sl_json_number(measured));
    add_result(results, probe, metric, expected, tolerance, count);
}

/* Every metric of the source, counted or absent, for each probe. */
static json_t *count_probes(const json_t *counters, int cpu, const json_t *probes) {
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) counted =
        sl_prober_count(sl_counter_source_of(counters), counters, cpu, probes, &error);
    json_t *all = json_array();
    for (size_t i = 0; i < json_array_size(probes); i++) {
        json_t *counts =
            sl_counters_absent(counters, error ? error->message : "it was not counted");
        json_object_update(counts, json_array_get(counted, i));
        json_array_append_new(all, counts);
    }
    return all;
}

static void probe_branches(json_t *results, const json_t *counters, int cpu, bool simulated) {
    g_autoptr(json_t) probes = json_pack("[{si si} {si si}]", "kind", SL_PROBE_LOOP, "steps", STEPS,
                                         "kind", SL_PROBE_COINS, "steps", 4 * STEPS);
    g_autoptr(json_t) counts = count_probes(counters, cpu, probes);
    const json_t *loop = json_array_get(counts, 0), *coins = json_array_get(counts, 1);
    add_result(results, "fixed loop", "instructions", 2 * STEPS, exact,
               json_object_get(loop, "instructions"));
    add_result(results, "fixed loop", "branches", STEPS, exact, json_object_get(loop, "branches"));
    add_result(results, "coin flips", "branch_misses", 2 * STEPS, simulated ? exact : real_coins,
               json_object_get(coins, "branch_misses"));
}

/* Each step of a chase round more lines than a cache holds misses it. */
static void probe_cache(json_t *results, const json_t *counters, const json_t *machine, int cpu,
                        const char *level, const char *metric, bool simulated) {
    g_autoptr(json_t) caches = sl_geometry_choose(machine, NULL, NULL, NULL);
    const sl_geometry cache = sl_geometry_at(caches, level);
    const uint64_t bytes = simulated ? cache.bytes * 3 / 2 : cache.bytes * 8;
    if (bytes == 0 || (double)bytes > sl_json_number_at(machine, "memory_bytes") / 4)
        return;
    g_autoptr(json_t) asked = json_deep_copy(counters);
    const bool l2_last = simulated && strcmp(level, "l2") == 0;
    if (l2_last)
        json_object_set(asked, "ll", json_object_get(caches, "l2"));
    g_autoptr(json_t) probes =
        json_pack("[{si si sI sI}]", "kind", SL_PROBE_CHASE, "steps", STEPS, "lines",
                  (json_int_t)(bytes / cache.line_bytes), "stride", (json_int_t)cache.line_bytes);
    g_autoptr(json_t) counts = count_probes(asked, cpu, probes);
    g_autofree char *size = sl_format_size(bytes);
    g_autofree char *name = g_strconcat("chase round ", size, NULL);
    if (strcmp(level, "l1") == 0)
        add_result(results, name, "loads", STEPS, simulated ? exact : real_coins,
                   json_object_get(json_array_get(counts, 0), "loads"));
    add_result(results, name, metric, STEPS, simulated ? exact : real_misses,
               json_object_get(json_array_get(counts, 0), l2_last ? "llc_misses" : metric));
}

enum { MODEL_LINES = 1000, MODEL_LINE_BYTES = 64 };

static void look_up_lines(void *memory, size_t first, size_t count) {
    (void)first, (void)count;
    for (size_t step = 0; step < STEPS; step++)
        sl_model_lookup((char *)memory + step % MODEL_LINES * MODEL_LINE_BYTES, 1);
}

static void probe_model(json_t *results) {
    g_autofree char *memory = g_malloc(MODEL_LINES * MODEL_LINE_BYTES);
    g_autoptr(sl_locality) locality = sl_locality_new(MODEL_LINE_BYTES);
    const sl_work work = {.pieces = 1, .sets = 1, .run = look_up_lines, .context = memory};
    g_autoptr(json_t) counts = sl_model_count((sl_model){0}, locality, &work);
    const char *name = "laps round a ring";
    add_result(results, name, "lookups", STEPS, 0, json_object_get(counts, "lookups"));
    add_result(results, name, "table_lines", MODEL_LINES, 0,
               json_object_get(counts, "table_lines"));
    add_number(results, name, "reuses a lap apart", STEPS - MODEL_LINES, 0,
               (double)sl_locality_reuses(locality, SL_REGION_TABLES, MODEL_LINES - 1));
}

/* In turns, so that both loops meet the same clock rates. */
static double times_as_long_as_adds(void (*loop)(size_t steps), size_t steps) {
    double adds = INFINITY, other = INFINITY;
    for (size_t i = 0; i < CHAIN_TRIES; i++) {
        adds = fmin(adds, sl_best_ns(sl_add_chain, CHAIN_STEPS, 1));
        other = fmin(other, sl_best_ns(loop, steps, 1));
    }
    return other / adds;
}

static json_t *probe_source(const json_t *counters, const json_t *machine, int cpu) {
    const sl_counter_source *source = sl_counter_source_of(counters);
    const bool simulated = source->kind == SL_SIMULATED;
    json_t *results = json_array();
    if (source->subject == SL_COUNTS_TIMED_CODE) {
        probe_branches(results, counters, cpu, simulated);
        probe_cache(results, counters, machine, cpu, "l1", "l1d_misses", simulated);
        probe_cache(results, counters, machine, cpu, "l2", "l2_misses", simulated);
        probe_cache(results, counters, machine, cpu, "ll", "llc_misses", simulated);
    }
    if (source->subject == SL_COUNTS_MODEL_BUILD)
        probe_model(results);
    if (source->subject == SL_COUNTS_NOTHING)
        add_number(results, "twice the adds", "ratio of times", 2, timed,
                   times_as_long_as_adds(sl_add_chain, 2 * CHAIN_STEPS));
#ifdef SL_MULTIPLY_CYCLES
    if (source->subject == SL_COUNTS_FROM_TIMES)
        add_number(results, "chain of multiplies", "estimated_cycles",
                   SL_MULTIPLY_CYCLES * CHAIN_STEPS, timed,
                   round(CHAIN_STEPS * times_as_long_as_adds(sl_multiply_chain, CHAIN_STEPS)));
#endif
    return results;
}

json_t *sl_examine_source(const char *source, const json_t *machine, int cpu) {
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) counters =
        sl_counters_test(&(sl_counter_request){.source = (char *)source}, cpu, &error);
    return json_pack("{sb so sO? so}", "usable", counters != NULL, "reason",
                     sl_json_text(error ? error->message : NULL), "counters", counters, "probes",
                     counters ? probe_source(counters, machine, cpu) : json_array());
}

static sl_ticks ticks_now(int cpu) {
    g_autofree char *stat = sl_read_setting("/proc/stat");
    return sl_ticks_of(stat ? stat : "", cpu);
}

json_t *sl_doctor(int cpu) {
    json_t *machine = sl_machine_describe(cpu), *sources = json_object();
    const sl_ticks before = ticks_now(cpu);
    sl_pin(cpu, NULL);
    const char *taken = NULL;
    for (const sl_counter_source *const *source = sl_counter_sources; *source; source++) {
        sl_progress("probing %s", (*source)->name);
        json_t *found = sl_examine_source((*source)->name, machine, cpu);
        if (!taken && json_is_true(json_object_get(found, "usable")) && (*source)->automatic)
            taken = (*source)->name;
        json_object_set_new(sources, (*source)->name, found);
    }
    sl_progress("timing the caches");
    json_t *bandwidth = sl_measure_bandwidth(machine);
    const double noise = sl_measure_noise();
    const sl_ticks after = ticks_now(cpu);
    const sl_ticks passed = {after.all - before.all, after.stolen - before.stolen};
    sl_progress_end();
    return json_pack("{so ss so so so}", "machine", machine, "auto", taken, "sources", sources,
                     "conditions", sl_examine_conditions(machine, passed, noise), "bandwidth",
                     bandwidth);
}
