#include "counters/doctor/source_checks.h"

#include "counters/count.h"
#include "counters/doctor/timings.h"
#include "counters/machine/loops.h"
#include "counters/model/model_count.h"
#include "counters/probes/prober.h"
#include "counters/probes/probes.h"
#include "counters/probes/searches.h"
#include "counters/sim/geometry.h"
#include "counters/sources.h"
#include "counters/traced/settings.h"
#include "system/quantity.h"

#include <math.h>
#include <string.h>

#define STEPS 100000
#define CHAIN_STEPS 400000

enum { CHAIN_TRIES = 100 };

static const double exact = 0.01;
/* A real cache keeps some of a ring that LRU would lose, and page walks add misses of their own. */
static const double real_misses = 0.3, real_coins = 0.1, timed = 0.05;

bool sl_probe_agrees(const sl_probe_result *result) {
    return result->measured >= result->expected * (1 - result->tolerance) &&
           result->measured <= result->expected_most * (1 + result->tolerance);
}

static sl_probe_result *add_number(sl_source_check *check, const char *probe, const char *metric,
                                   double expected, double tolerance, double measured) {
    sl_probe_result result = {.metric = metric,
                              .expected = expected,
                              .expected_most = expected,
                              .tolerance = tolerance,
                              .measured = measured};
    g_strlcpy(result.probe, probe, sizeof result.probe);
    g_array_append_val(check->probes, result);
    return &g_array_index(check->probes, sl_probe_result, check->probes->len - 1);
}

static sl_probe_result *add_count(sl_source_check *check, const char *probe, const char *metric,
                                  double expected, double tolerance, const json_t *counts) {
    sl_probe_result *result =
        add_number(check, probe, metric, expected, tolerance, sl_count_value(counts, metric));
    result->event = g_strdup(sl_json_string_at(json_object_get(counts, metric), "event"));
    result->reason = g_strdup(sl_json_string_at(json_object_get(counts, metric), "reason"));
    return result;
}

/* Every metric of the source, counted or absent. Takes `probe`. */
static json_t *count_probe(const json_t *counters, int cpu, json_t *probe) {
    g_autoptr(GError) error = NULL;
    g_autoptr(json_t) probes = json_pack("[o]", probe);
    g_autoptr(json_t) counted =
        sl_prober_count(sl_counter_source_of(counters), counters, cpu, probes, &error);
    json_t *counts = sl_counters_absent(counters, error ? error->message : "it was not counted");
    json_object_update(counts, json_array_get(counted, 0));
    return counts;
}

static json_t *count_steps(const json_t *counters, int cpu, sl_probe_kind kind, int steps) {
    return count_probe(counters, cpu, json_pack("{si si}", "kind", kind, "steps", steps));
}

static void probe_branches(sl_source_check *check, int cpu) {
    const double coin_tolerance = check->source->hardware ? real_coins : exact;
    g_autoptr(json_t) loop = count_steps(check->counters, cpu, SL_PROBE_LOOP, STEPS);
    g_autoptr(json_t) coins = count_steps(check->counters, cpu, SL_PROBE_COINS, 4 * STEPS);
    add_count(check, "fixed loop", "instructions", 2 * STEPS, exact, loop);
    add_count(check, "fixed loop", "branches", STEPS, exact, loop);
    add_count(check, "coin flips", "branch_misses", 2 * STEPS, coin_tolerance, coins);
    if (check->source->times)
        add_count(check, "coin flips", SL_REPLAYED_METRIC, 2 * STEPS, timed, coins);
}

/* Each step of a chase round more lines than a cache holds misses it. */
static void probe_cache(sl_source_check *check, const sl_machine_facts *machine,
                        const json_t *caches, const char *level, const char *metric) {
    const sl_geometry cache = sl_geometry_at(caches, level);
    const bool first_level = strcmp(level, "l1") == 0;
    const bool real = check->source->hardware;
    const uint64_t bytes = real ? cache.bytes * 8 : cache.bytes * 3 / 2;
    if (bytes == 0 || bytes > machine->memory_bytes / 4)
        return;
    g_autoptr(json_t) chase =
        json_pack("{si si sI sI}", "kind", SL_PROBE_CHASE, "steps", STEPS, "lines",
                  (json_int_t)(bytes / cache.line_bytes), "stride", (json_int_t)cache.line_bytes);
    g_autoptr(json_t) counts =
        count_probe(check->counters, machine->pinned_cpu, json_incref(chase));
    /* A simulator of two levels counts the L2 as its last. */
    if (!real && strcmp(level, "l2") == 0 && isnan(sl_count_value(counts, metric))) {
        g_autoptr(json_t) counters = json_copy(check->counters);
        json_object_set(counters, "ll", json_object_get(caches, level));
        g_autoptr(json_t) again = count_probe(counters, machine->pinned_cpu, json_incref(chase));
        json_object_set(counts, metric, json_object_get(again, "llc_misses"));
    }
    g_autofree char *size = sl_format_size(bytes);
    g_autofree char *name = g_strconcat("chase round ", size, NULL);
    if (first_level)
        add_count(check, name, "loads", STEPS, real ? real_coins : exact, counts);
    sl_probe_result *misses =
        add_count(check, name, metric, STEPS, real ? real_misses : exact, counts);
    /* Intel's outer caches also count the adjacent line that they prefetch. */
    if (real && !first_level)
        misses->expected_most = 2 * STEPS;
}

static void probe_caches(sl_source_check *check, const sl_machine_facts *machine) {
    g_autoptr(json_t) described = sl_machine_to_json(machine);
    g_autoptr(json_t) caches = sl_geometry_choose(described, NULL, NULL, NULL);
    probe_cache(check, machine, caches, "l1", "l1d_misses");
    probe_cache(check, machine, caches, "l2", "l2_misses");
    probe_cache(check, machine, caches, "ll", "llc_misses");
}

enum { MODEL_LINES = 1000, MODEL_LINE_BYTES = 64 };

static void look_up_lines(void *memory, size_t first, size_t count) {
    (void)first, (void)count;
    for (size_t step = 0; step < STEPS; step++)
        sl_model_lookup((char *)memory + step % MODEL_LINES * MODEL_LINE_BYTES, 1);
}

static void probe_model(sl_source_check *check) {
    g_autofree char *memory = g_malloc(MODEL_LINES * MODEL_LINE_BYTES);
    g_autoptr(sl_locality) locality = sl_locality_new(MODEL_LINE_BYTES);
    const sl_work work = {.pieces = 1, .sets = 1, .run = look_up_lines, .context = memory};
    g_autoptr(json_t) counts = sl_model_count((sl_model){0}, locality, &work);
    const char *name = "laps round a ring";
    add_count(check, name, "lookups", STEPS, 0, counts);
    add_count(check, name, "table_lines", (double)MODEL_LINES, 0, counts);
    add_number(check, name, "reuses a lap apart", STEPS - (double)MODEL_LINES, 0,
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

static void run_probes(sl_source_check *check, const sl_machine_facts *machine) {
    switch (check->source->subject) {
    case SL_COUNTS_TIMED_CODE:
        probe_branches(check, machine->pinned_cpu);
        probe_caches(check, machine);
        break;
    case SL_COUNTS_MODEL_BUILD:
        probe_model(check);
        break;
    case SL_COUNTS_NOTHING:
        add_number(check, "twice the adds", "ratio of times", 2, timed,
                   times_as_long_as_adds(sl_add_chain, 2 * CHAIN_STEPS));
        break;
    case SL_COUNTS_FROM_TIMES:
#ifdef SL_MULTIPLY_CYCLES
        add_number(check, "chain of multiplies", "estimated_cycles",
                   SL_MULTIPLY_CYCLES * CHAIN_STEPS, timed,
                   round(CHAIN_STEPS * times_as_long_as_adds(sl_multiply_chain, CHAIN_STEPS)));
#endif
        break;
    }
}

static void clear_result(void *element) {
    sl_probe_result *result = element;
    g_free(result->event);
    g_free(result->reason);
}

sl_source_check sl_check_source(const sl_counter_source *source, const sl_machine_facts *machine) {
    g_autoptr(GError) error = NULL;
    const sl_counter_request request = {.source = (char *)source->name,
                                        .events = source->times ? SL_REPLAYED_METRIC : NULL};
    sl_source_check check = {.source = source,
                             .counters = sl_counters_test(&request, machine->pinned_cpu, &error),
                             .probes = g_array_new(false, false, sizeof(sl_probe_result))};
    g_array_set_clear_func(check.probes, clear_result);
    if (check.counters)
        run_probes(&check, machine);
    else
        check.reason = g_strdup(error->message);
    return check;
}

void sl_source_check_clear(sl_source_check *check) {
    json_decref(check->counters);
    g_free(check->reason);
    g_array_unref(check->probes);
}

static json_t *result_to_json(const sl_probe_result *result) {
    const bool ranges = result->expected_most > result->expected;
    return json_pack("{ss ss so so* so so* sf so so*}", "probe", result->probe, "metric",
                     result->metric, "expected", sl_json_number(result->expected), "expected_most",
                     ranges ? sl_json_number(result->expected_most) : NULL, "measured",
                     sl_json_number(result->measured), "event",
                     result->event ? sl_json_text(result->event) : NULL, "tolerance",
                     result->tolerance, "agrees",
                     isnan(result->measured) ? json_null() : json_boolean(sl_probe_agrees(result)),
                     "reason", result->reason ? sl_json_text(result->reason) : NULL);
}

json_t *sl_source_check_to_json(const sl_source_check *check) {
    json_t *probes = json_array();
    for (size_t i = 0; i < check->probes->len; i++)
        json_array_append_new(probes,
                              result_to_json(&g_array_index(check->probes, sl_probe_result, i)));
    return json_pack("{sb so so so}", "usable", check->counters != NULL, "reason",
                     sl_json_text(check->reason), "counters",
                     check->counters ? sl_counters_for_row(check->counters) : json_null(), "probes",
                     probes);
}

GArray *sl_compare_with_hardware(const sl_source_check *hardware, const sl_source_check *traced,
                                 int cpu) {
    static const struct {
        const char *hardware, *traced, *replayed;
    } metrics[] = {{"instructions", "instructions", NULL},
                   {"branch_misses", "branch_misses", SL_REPLAYED_METRIC},
                   {"l1d_misses", "l1d_misses", NULL},
                   {"cycles", "modelled_cycles", NULL}};
    GArray *rows = g_array_new(false, false, sizeof(sl_count_comparison));
    for (size_t search = 0; search < sl_probe_search_count(); search++) {
        if (sl_probe_search_is_learnable(search))
            continue;
        g_autofree char *name = sl_probe_search_name(search);
        g_autoptr(json_t) probe = json_pack("{sI}", "search", (json_int_t)search);
        g_autoptr(json_t) real = count_probe(hardware->counters, cpu, json_incref(probe));
        g_autoptr(json_t) modelled = count_probe(traced->counters, cpu, json_incref(probe));
        for (size_t i = 0; i < G_N_ELEMENTS(metrics); i++) {
            sl_count_comparison row = {
                .metric = metrics[i].hardware,
                .hardware = sl_count_value(real, metrics[i].hardware),
                .traced = sl_count_value(modelled, metrics[i].traced),
                .replayed =
                    metrics[i].replayed ? sl_count_value(modelled, metrics[i].replayed) : NAN};
            g_strlcpy(row.search, name, sizeof row.search);
            g_array_append_val(rows, row);
        }
    }
    return rows;
}
