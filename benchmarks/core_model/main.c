/* How far the core model, the modelled predictor and replay can be trusted on this CPU.
 * docs/core-model.md has the method and the figures. */
#include "counters/calibration/calibration.h"
#include "counters/calibration/model_check.h"
#include "counters/core/core_file.h"
#include "summary.h"
#include "system/process.h"
#include "toolchain/build/build.h"
#include "toolchain/catalog/catalog.h"
#include "toolchain/code/load.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *texts[5], *scalar[28], *vector[12];
} selection;

/* Work on the model with the first, and keep the second for judging it. */
static const selection development = {
    {"@bible", "@random:4", "@ecoli", "@words"},
    {"horspool",    "tuned-bm",     "quick-search",    "boyer-moore",
     "kmp",         "fjs",          "brute-force",     "scout",
     "two-way",     "hash-q",       "karp-rabin",      "sbndm4",
     "libc",        "raita",        "smith",           "berry-ravindran",
     "zhu-takaoka", "turbo-bm",     "morris-pratt",    "hash-chain",
     "skip-search", "not-so-naive", "scout-sunday",    "rolling-xor",
     "ssm",         "python-fast",  "tailed-substring"},
    {"rare-bytes", "bit-planes", "epsm", "rare-bytes:isa=sse2", "bit-sieve", "gram-stride",
     "short-text", "gram-stride:isa=sse2", "short-text:isa=sse2"}};
static const selection held_out = {
    {"/usr/include/sqlite3.h", "@random:12"},
    {"apostolico-giancarlo", "maximal-shift", "optimal-mismatch", "reverse-colussi", "alpha-skip",
     "graspm", "kmp-skip", "rolling-sum", "bf8b", "scout-simple", "scout-twin", "scout-variant",
     "least-cost", "two-sliding-window"},
    {"probe-scan", "probe-scan:isa=sse2", "bit-planes:isa=sse2", "memchr", "stringzilla"}};

static const char *const unrolled[] = {"tuned-bm:unroll=1",
                                       "tuned-bm:unroll=2",
                                       "tuned-bm",
                                       "tuned-bm:unroll=4",
                                       "tuned-bm:unroll=6",
                                       "tuned-bm:unroll=1,table=char",
                                       "tuned-bm:table=char",
                                       "tuned-bm:unroll=6,table=char",
                                       NULL};

typedef struct {
    size_t n, m;
} shape;

static const shape long_shapes[] = {
    {LONG_TEXT_BYTES, 4}, {LONG_TEXT_BYTES, 16}, {LONG_TEXT_BYTES, 64}, {0, 0}};
static const shape short_shapes[] = {{16, 8}, {105, 8}, {1500, 16}, {0, 0}};

static gboolean use_development, show_cells, skip_timing;
static double patience = 60;
static char *core_path, **only_kernels;

G_NORETURN static void give_up(const GError *error) {
    fprintf(stderr, "%s\n", error->message);
    exit((int)sl_error_status(error));
}

/* It passes over a peer that is not installed, and a kernel that this CPU cannot run or that does
 * not take the length. */
static void add_cells(GArray *cells, const char *const *specs, bool vector, const workload *load) {
    GError *error = NULL;
    for (; *specs; specs++) {
        if (only_kernels && !g_strv_contains((const char *const *)only_kernels, *specs))
            continue;
        if (!strchr(*specs, ':') && !sl_catalog_find(*specs, NULL))
            continue;
        g_autoptr(sl_variant) variant = sl_variant_new(*specs, &error);
        if (!(variant && sl_build(&variant, 1, INFINITY, &error)))
            give_up(error);
        if (variant->code.state != SL_BUILT)
            continue;
        cell one = {.spec = *specs, .vector = vector, .load = load, .timed = NAN};
        for (size_t i = 0; i < SL_CODE_OFFSETS; i++) {
            one.kernels[i] = sl_load_kernel(variant->code.objects[i], variant->code.symbol, &error);
            if (!one.kernels[i])
                give_up(error);
        }
        if (sl_kernel_takes_length(one.kernels[0], load->m))
            g_array_append_val(cells, one);
    }
}

static GArray *make_cells(const char *const *texts, const shape *shapes, const char *const *scalar,
                          const char *const *vector) {
    GArray *cells = g_array_new(false, false, sizeof(cell));
    GError *error = NULL;
    for (; *texts; texts++) {
        const sl_text *text = sl_text_load(*texts, &(sl_load_options){.seed = 1}, &error);
        if (!text)
            give_up(error);
        for (const shape *size = shapes; size->n; size++) {
            const workload *load = workload_new(text, size->n, size->m);
            add_cells(cells, scalar, false, load);
            add_cells(cells, vector, true, load);
        }
    }
    return cells;
}

/* In rounds, so that no cell's tries all meet one disturbance. */
static void time_cells(GArray *cells, const sl_core *core) {
    const double deadline = sl_seconds() + patience;
    for (bool lacking = !skip_timing; lacking && sl_seconds() < deadline;) {
        lacking = false;
        for (size_t i = 0; i < cells->len; i++)
            lacking |= cell_time(&g_array_index(cells, cell, i), core);
    }
}

static void run_part(const char *part, const selection *chosen, const sl_simulator_setup *setup) {
    const bool ratios = strcmp(part, "ratios") == 0, replay = strcmp(part, "replay") == 0;
    const bool is_short = strcmp(part, "short") == 0;
    g_autoptr(GArray) cells = make_cells(chosen->texts, is_short ? short_shapes : long_shapes,
                                         ratios ? unrolled : chosen->scalar,
                                         ratios ? (const char *[]){NULL} : chosen->vector);
    if (!replay)
        time_cells(cells, setup->core);
    GError *error = NULL;
    for (size_t i = 0; i < cells->len; i++)
        if (!cell_model(&g_array_index(cells, cell, i), setup, replay, &error))
            give_up(error);
    if (show_cells)
        print_cells(cells);
    if (replay)
        summarise_replay(cells, setup->core);
    else
        (ratios ? summarise_ratios : is_short ? summarise_short : summarise_long)(cells);
}

int main(int argc, char **argv) {
    static const char *const parts[] = {"long", "ratios", "short", "replay", NULL};
    const GOptionEntry options[] = {
        {"development", 0, 0, G_OPTION_ARG_NONE, &use_development,
         "use the kernels and texts that the model was designed on", NULL},
        {"cells", 0, 0, G_OPTION_ARG_NONE, &show_cells, "print every cell", NULL},
        {"no-timing", 0, 0, G_OPTION_ARG_NONE, &skip_timing, "only model the cells", NULL},
        {"core", 0, 0, G_OPTION_ARG_FILENAME, &core_path, "take the parameters from a file",
         "FILE"},
        {"kernel", 'k', 0, G_OPTION_ARG_STRING_ARRAY, &only_kernels,
         "only this one of them; may be repeated", "SPEC"},
        {"patience", 0, 0, G_OPTION_ARG_DOUBLE, &patience,
         "how long a part may wait for the core to be alone", "SECONDS"},
        {0}};
    g_autoptr(GOptionContext) context = g_option_context_new("[long] [ratios] [short] [replay]");
    g_option_context_add_main_entries(context, options, NULL);
    GError *error = NULL;
    if (!g_option_context_parse(context, &argc, &argv, &error))
        give_up(error);
    for (int i = 1; i < argc; i++)
        if (!(g_strv_contains(parts, argv[i]) ||
              sl_fail(&error, SL_EXIT_BAD_INPUT, "%s: choose long, ratios, short or replay",
                      argv[i])))
            give_up(error);

    int cpu = 0;
    sl_core core;
    if (!(sl_choose_cpu(NULL, &cpu, &error) && sl_pin(cpu, &error) &&
          (core_path ? sl_core_read(core_path, &core, &error) : sl_core_of(cpu, &core, &error))))
        give_up(error);
    g_auto(sl_machine_facts) machine = sl_machine_examine(cpu);
    const sl_simulator_setup setup = sl_simulator_setup_for(&machine, &core);
    printf("%s%s\n", core.name, core.shared ? ", probed while it was shared" : "");
    for (const char *const *part = argc > 1 ? (const char *const *)argv + 1 : parts; *part; part++)
        run_part(*part, use_development ? &development : &held_out, &setup);
    return SL_EXIT_DONE;
}
