/* Writes made-up results for the scripts that test reports: `sample KIND FILE.db`. */
#include "bench/store/store.h"
#include "made_up_survey.h"

/* Markup in every language that a name passes through. */
#define AWKWARD "=1+1 </script><b>x</b><!-- */ `a`|[b](c) @me [d](e) \\input{x}$%_& \"é中\"\n#2"

static void add_awkward(GPtrArray *runs) {
    sl_run *run = add_run(runs, "run", AWKWARD, "a");
    g_free(run->command_line);
    run->command_line = g_strdup("skiploop run --text '```'");
    for (int length = 4; length <= 8; length *= 2) {
        add_workload_with(run, AWKWARD, 4096, length, json_pack("{ss}", "note", AWKWARD));
        add_count(add_cell(run, "libc", 1e10 / 3), "instructions", 12345678901234, "sim");
        add_count(add_cell(run, "two-way", 1e9), "instructions", 5000000001, "papi");
        add_cell_with(run, "-<i>k</i>|_", length == 4 ? 0 : 2e9,
                      json_pack("{s[s]}", "notes", AWKWARD));
    }
}

static void add_study(GPtrArray *runs) {
    json_t *plots = parsed(
        "[{'kind': 'lines', 'title': 'Lines', 'source': 'sim', 'x': {'label': 'x'},"
        "  'y': {'label': 'y', 'log': true}, 'marks': [{'y': 1, 'label': 'even'}], 'series': ["
        "   {'name': 'ours', 'points': [{'x': 1, 'value': 2, 'low': 1.5, 'high': 3},"
        "    {'x': 2, 'value': 0}, {'x': 3, 'value': null}, {'x': 4, 'value': 30}]},"
        "   {'name': 'theirs', 'source': 'paper', 'points': [{'x': 1, 'value': 4}]}]},"
        " {'kind': 'bars', 'title': 'Bars', 'source': 'clock', 'y': {'label': 'y'}, 'series': ["
        "   {'name': 'one', 'points': [{'x': 'a', 'value': -2, 'low': -3, 'high': 1}]},"
        "   {'name': 'two', 'source': 'model', 'points': [{'x': 'b', 'value': 5}]}]},"
        " {'kind': 'bars', 'title': 'Unsure', 'source': 'clock', 'y': {'label': 'value'},"
        "  'marks': [{'y': 0.01, 'label': 'a limit at the far left'}], 'series': [{'name': '',"
        "   'points': [{'x': 'a', 'value': 2, 'low': null, 'high': null},"
        "    {'x': 'b', 'value': 3, 'low': 2, 'high': 4}]}]},"
        " {'kind': 'bars', 'title': 'Lone', 'source': 'clock', 'y': {'label': 'value'},"
        "  'series': [{'name': '', 'points': [{'x': '', 'value': 7, 'low': 6, 'high': 8}]}]},"
        " {'kind': 'heat', 'title': 'Heat', 'source': 'clock', 'better': 'low', 'cells': ["
        "   {'x': '1', 'y': 'O2', 'value': 1, 'best': true, 'same': 'h'},"
        "   {'x': '2', 'y': 'O2', 'value': 1, 'best': true, 'same': 'h'},"
        "   {'x': '1', 'y': 'O0', 'value': 9}, {'x': '2', 'y': 'O0', 'value': null}]},"
        " {'kind': 'lines', 'title': 'Empty', 'source': 'clock', 'series': []},"
        " {'kind': 'table', 'title': 'Table', 'source': 'model', 'columns': ['name', 'figure'],"
        "  'rows': [['a', {'value': 2, 'low': 1, 'high': 3}], ['b', null], ['c', 10]]}]");
    json_t *claim = parsed("{'id': 'made-up', 'study': 'sample', 'paper': 'None', 'claim': 'It is',"
                           " 'published': '2', 'measured': '3 [2 to 4]', 'source': 'sim',"
                           " 'verdict': 'fails', 'rule': 'Within 5%'}");
    json_object_set_new(claim, "plots", plots);
    json_object_set_new(add_run(runs, "study", "Alpha", "a")->notes, "claims",
                        json_pack("[o]", claim));
}

static void add_machines(GPtrArray *runs) {
    for (int beta = 0; beta < 2; beta++) {
        sl_run *run = add_run(runs, "run", beta ? "Beta" : "Alpha", beta ? "b" : "a");
        for (int length = 4; length <= 16; length *= 2) {
            add_workload(run, "english", 1 << 20, length);
            add_cell(run, "libc", 4e6);
            add_cell(run, "two-way", beta ? 1e6 : 3e6);
            add_cell(run, beta ? "rare-bytes:isa=neon" : "rare-bytes:isa=avx2", 8e6 / length);
        }
    }
}

/* As a PMU gives them: with intervals and events, a note, and one that the CPU lacks. */
static void add_hardware(GPtrArray *runs) {
    static const char *const counts[][2] = {{"cycles", "PAPI_TOT_CYC"},
                                            {"instructions", "PAPI_TOT_INS"},
                                            {"l1d_misses", "PAPI_L1_DCM"},
                                            {"l2_misses", "PAPI_L2_DCM"}};
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    for (int kib = 4; kib <= 256; kib *= 8) {
        add_workload(run, "english", 1024 * kib, 8);
        for (int slow = 0; slow < 2; slow++) {
            sl_cell *cell = add_cell(run, slow ? "libc" : "two-way", 3e3 * kib * (1 + slow));
            for (size_t c = 0; c < G_N_ELEMENTS(counts); c++) {
                const double value = (c < 2 ? 1e4 : kib) * kib * (1 + slow) / (double)(c + 1);
                sl_counts_put(cell->counts,
                              (sl_metric){counts[c][0], value, 0.98 * value, 1.02 * value, "papi",
                                          counts[c][1],
                                          .note = c == 3 ? "it leaves out prefetches" : NULL});
            }
            sl_counts_put(cell->counts,
                          sl_absent_count("dtlb_misses", "this CPU has no such event"));
        }
    }
}

/* 100 variants on 100 workloads, with the counts of a simulation. */
static void add_large(GPtrArray *runs) {
    static const char *const counts[] = {"instructions", "loads",    "l1d_misses",
                                         "llc_misses",   "branches", "branch_misses"};
    sl_run *run = add_run(runs, "run", "Alpha", "a");
    for (int w = 0; w < 100; w++) {
        add_workload(run, "english", 1024 << w / 10, 2 << w % 10);
        for (int v = 0; v < 100; v++) {
            g_autofree char *label =
                v ? g_strdup_printf("kernel%d:unroll=%d", v / 5, v % 5 + 1) : g_strdup("libc");
            sl_cell *cell = add_cell(run, label, (1024 << w / 10) * (1 + (v * 37 + w) % 101 / 7.0));
            for (size_t c = 0; c < G_N_ELEMENTS(counts); c++)
                add_count(cell, counts[c], 1000003 * (double)(c + 1) + v * w, "sim");
        }
    }
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*add)(GPtrArray *runs);
    } kinds[] = {{"awkward", add_awkward},   {"study", add_study},
                 {"machines", add_machines}, {"surveys", add_two_surveys},
                 {"hardware", add_hardware}, {"large", add_large}};
    g_autoptr(GPtrArray) runs = no_runs();
    for (size_t i = 0; argc == 3 && i < G_N_ELEMENTS(kinds); i++)
        if (strcmp(argv[1], kinds[i].name) == 0)
            kinds[i].add(runs);
    g_autoptr(GError) error = NULL;
    size_t copied = 0;
    if (runs->len > 0 && sl_store_add(argv[2], runs, &copied, &error))
        return 0;
    fprintf(stderr, "%s\n", error ? error->message : "usage: sample KIND FILE.db");
    return 2;
}
