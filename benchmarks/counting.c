/* counting [--avx2] FOLDER [TUNED.c]...
 *
 * Counts in 1 MiB of seven texts: the file tuned for each, against the peers, the library, the load
 * bandwidth and any other exported files. FOLDER/NAME holds `text` and `tuned.c`: see `race`. */
#include "parts/bandwidth.h"
#include "parts/rivals.h"
#include "toolchain/catalog/isa.h"

#include <math.h>
#include <skiploop.h>
#include <stdio.h>
#include <string.h>

static const char *const texts[] = {"English", "C",       "Russian",    "Chinese",
                                    "DNA",     "protein", "two-letters"};
static const size_t lengths[] = {2, 4, 8, 16, 32, 64, 256, 1024};

enum { TEXTS = G_N_ELEMENTS(texts), LENGTHS = G_N_ELEMENTS(lengths), TEXT_BYTES = 1 << 20 };
enum { SETS = 3, ROUNDS = 20, GRAM_LENGTHS = 8, MOST_RIVALS = 32 };
enum { SHORT_LENGTHS = 5 }; /* those up to 32, at which a search must read every cache line */

/* The first rivals. The installed peers follow, and then ours that are not tuned for the text. */
enum { TUNED, BY_CLANG, BANDWIDTH, HASH_CHAIN, FIRST_PEER = HASH_CHAIN };

typedef double cells[TEXTS][LENGTHS];

typedef struct {
    sl_rival rivals[MOST_RIVALS], hash_chains[GRAM_LENGTHS];
    size_t peers_end, count;
    cells speed[MOST_RIVALS]; /* GB/s */
    const char *cflags;
} contest;

static size_t library_count(const void *tables, const void *pattern, size_t m, const void *text,
                            size_t n) {
    (void)tables;
    return sl_count(text, n, pattern, m);
}

static bool enter(contest *c, const char *spec, sl_rival_build recipe, GError **error) {
    if (c->count == MOST_RIVALS)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "there is no room for %s", spec);
    return sl_rival_load(&c->rivals[c->count++], spec, spec, recipe, error);
}

static bool enter_peers(contest *c, GError **error) {
    const sl_rival_build best = {.opt = "O3", .march = "native"};
    for (size_t i = 0; i < GRAM_LENGTHS; i++) {
        g_autofree char *spec = g_strdup_printf("hash-chain:q=%zu", i + 1);
        if (!sl_rival_load(&c->hash_chains[i], "hash-chain", spec, best, error))
            return false;
        c->hash_chains[i].peer = true;
    }
    c->count = HASH_CHAIN + 1;
    if (!enter(c, "libc", (sl_rival_build){0}, error) ||
        (sl_cpu_runs("sse42") && !enter(c, "epsm", best, error)))
        return false;
    const GPtrArray *catalog = sl_catalog();
    for (guint i = 0; i < catalog->len; i++) {
        const sl_kernel_source *source = catalog->pdata[i];
        if (source->origin != SL_ORIGIN_PEER)
            continue;
        if (!enter(c, source->name, (sl_rival_build){0}, error))
            return false;
        c->rivals[c->count - 1].prepares_untimed = strcmp(source->name, "hyperscan") == 0;
    }
    c->peers_end = c->count;
    for (size_t i = FIRST_PEER; i < c->peers_end; i++)
        c->rivals[i].peer = true;
    return true;
}

static sl_counting_task draw(const uint8_t *text, size_t m, size_t set) {
    sl_random random = {0x5eed0000 + 16 * m + set};
    sl_counting_task task = {
        .text = text, .n = TEXT_BYTES, .m = m, .pattern_count = SL_MOST_PATTERNS};
    for (size_t i = 0; i < task.pattern_count; i++)
        task.patterns[i] = text + sl_random_below(&random, TEXT_BYTES - m + 1);
    sl_counting_task_solve(&task);
    return task;
}

/* Gives hash-chain its best gram length, on a set of patterns of its own. */
static bool choose_hash_chain(contest *c, const uint8_t *text, size_t m, GError **error) {
    sl_counting_task task = draw(text, m, SETS);
    task.pattern_count /= 4;
    double seconds[GRAM_LENGTHS];
    if (!sl_race(c->hash_chains, GRAM_LENGTHS, &task, ROUNDS / 4, seconds, error))
        return false;
    size_t best = 0;
    for (size_t i = 1; i < GRAM_LENGTHS; i++)
        best = seconds[i] < seconds[best] ? i : best;
    c->rivals[HASH_CHAIN] = c->hash_chains[best];
    return true;
}

static bool race_cell(contest *c, const uint8_t *text, size_t row, size_t column, GError **error) {
    if (!choose_hash_chain(c, text, lengths[column], error))
        return false;
    for (size_t i = 0; i < c->count; i++)
        c->speed[i][row][column] = 1;
    for (size_t set = 0; set < SETS; set++) {
        const sl_counting_task task = draw(text, lengths[column], set);
        double seconds[MOST_RIVALS];
        if (!sl_race(c->rivals, c->count, &task, ROUNDS, seconds, error))
            return false;
        for (size_t i = 0; i < c->count; i++)
            c->speed[i][row][column] *=
                pow(SL_MOST_PATTERNS * 1e-9 * (double)TEXT_BYTES / seconds[i], 1 / (double)SETS);
    }
    return true;
}

static bool load_tuned(const contest *c, const char *folder, size_t row, sl_rival *pair,
                       GError **error) {
    g_autofree char *path = g_build_filename(folder, texts[row], "tuned.c", NULL);
    return sl_rival_load(&pair[TUNED], "tuned.c", path,
                         (sl_rival_build){.cc = "gcc", .cflags = c->cflags}, error) &&
           sl_rival_load(&pair[BY_CLANG], "tuned.c by clang", path,
                         (sl_rival_build){.cc = "clang", .cflags = c->cflags}, error);
}

static bool race_text(contest *c, const char *folder, size_t row, GError **error) {
    g_autofree char *path = g_build_filename(folder, texts[row], "text", NULL), *text = NULL;
    size_t bytes = 0;
    if (!g_file_get_contents(path, &text, &bytes, NULL) || bytes != TEXT_BYTES)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is not a readable file of 1 MiB", path);
    for (size_t column = 0; column < LENGTHS; column++)
        if (!race_cell(c, (const uint8_t *)text, row, column, error))
            return false;
    return true;
}

static size_t best_peer(const contest *c, size_t row, size_t column) {
    size_t best = FIRST_PEER;
    for (size_t i = FIRST_PEER; i < c->peers_end; i++)
        best = c->speed[i][row][column] > c->speed[best][row][column] ? i : best;
    return best;
}

typedef struct {
    size_t row, rows, column, columns;
} block;

static const block everything = {0, TEXTS, 0, LENGTHS};

typedef struct {
    double mean, least;
} ratios;

/* Of one rival's speed to another's, or with SL_NONE to each cell's best peer's. */
static ratios compare(const contest *c, size_t ours, size_t theirs, block b) {
    ratios r = {1, INFINITY};
    for (size_t row = b.row; row < b.row + b.rows; row++) {
        for (size_t column = b.column; column < b.column + b.columns; column++) {
            const size_t other = theirs == SL_NONE ? best_peer(c, row, column) : theirs;
            const double ratio = c->speed[ours][row][column] / c->speed[other][row][column];
            r.mean *= pow(ratio, 1.0 / (double)(b.rows * b.columns));
            r.least = fmin(r.least, ratio);
        }
    }
    return r;
}

static void print_heading(const char *corner, bool with_ratio) {
    printf("\n| %s |", corner);
    for (size_t column = 0; column < LENGTHS; column++)
        printf(" %zu |", lengths[column]);
    printf("%s\n|", with_ratio ? " ratio |" : "");
    for (size_t column = 0; column <= LENGTHS + (size_t)with_ratio; column++)
        printf("---|");
    puts("");
}

/* Peers are named by their first two letters. */
static void print_against(const contest *c, size_t theirs) {
    g_autofree char *corner = g_strconcat(
        "GB/s, tuned.c / ", theirs == SL_NONE ? "best peer" : c->rivals[theirs].name, NULL);
    print_heading(corner, true);
    for (size_t row = 0; row < TEXTS; row++) {
        printf("| %s |", texts[row]);
        for (size_t column = 0; column < LENGTHS; column++) {
            const size_t other = theirs == SL_NONE ? best_peer(c, row, column) : theirs;
            printf(" %.0f/%.0f", c->speed[TUNED][row][column], c->speed[other][row][column]);
            printf(theirs == SL_NONE ? " %.2s |" : " |", c->rivals[other].name);
        }
        printf(" %.2f |\n", compare(c, TUNED, theirs, (block){row, 1, 0, LENGTHS}).mean);
    }
    printf("| ratio |");
    for (size_t column = 0; column < LENGTHS; column++)
        printf(" %.2f |", compare(c, TUNED, theirs, (block){0, TEXTS, column, 1}).mean);
    const ratios all = compare(c, TUNED, theirs, everything);
    printf(" **%.2f**, least %.2f |\n", all.mean, all.least);
}

static void print_english(const contest *c) {
    print_heading("GB/s on English", false);
    for (size_t i = 0; i < c->count; i++) {
        const sl_rival *rival = &c->rivals[i];
        const bool outside = rival->kernel->family && strcmp(rival->kernel->family, "peer") == 0;
        printf("| %s |", outside || !rival->name ? rival->kernel->reference : rival->name);
        for (size_t column = 0; column < LENGTHS; column++)
            printf(c->speed[i][0][column] < 10 ? " %.1f |" : " %.0f |", c->speed[i][0][column]);
        puts("");
    }
}

static void print_summary(const contest *c) {
    puts("\n| | against the best peer | least | of the load bandwidth, English 2-32 "
         "|\n|---|---|---|---|");
    for (size_t i = TUNED; i < c->count; i = i == BY_CLANG ? c->peers_end : i + 1) {
        const ratios all = compare(c, i, SL_NONE, everything);
        printf("| %s | %.2f | %.2f | %.2f |\n", c->rivals[i].name, all.mean, all.least,
               compare(c, i, BANDWIDTH, (block){0, 1, 0, SHORT_LENGTHS}).mean);
    }
    const ratios clang = compare(c, BY_CLANG, TUNED, everything);
    printf(
        "\nBuilt by clang, tuned.c takes %.2f of its time under gcc, and in no cell over %.2f.\n",
        1 / clang.mean, 1 / clang.least);
}

static bool benchmark(char **arguments, GError **error) {
    static const sl_kernel library = {.count = library_count};
    static contest c;
    const bool avx2 = g_strcmp0(*arguments, "--avx2") == 0;
    const char *folder = arguments[avx2];
    if (!folder)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "usage: counting [--avx2] FOLDER [TUNED.c]...");
    c.cflags = avx2 ? "-DSL_FORCE_AVX2" : "";
    c.rivals[BANDWIDTH].kernel = sl_bandwidth_loop(avx2);
    if (!enter_peers(&c, error))
        return false;
    if (!avx2) /* the linked library cannot be kept from AVX-512 */
        c.rivals[c.count++] = (sl_rival){.name = "sl_count", .kernel = &library};
    const size_t first_path = c.count;
    for (char **path = arguments + avx2 + 1; *path; path++)
        if (!enter(&c, *path, (sl_rival_build){.cflags = c.cflags}, error))
            return false;
    sl_rival tuned[TEXTS][BY_CLANG + 1];
    for (size_t row = 0; row < TEXTS; row++)
        if (!load_tuned(&c, folder, row, tuned[row], error))
            return false;
    sl_stay_on_this_cpu();
    for (size_t row = 0; row < TEXTS; row++) {
        memcpy(c.rivals, tuned[row], sizeof tuned[row]);
        if (!race_text(&c, folder, row, error))
            return false;
    }
    print_against(&c, SL_NONE);
    for (size_t i = first_path; i < c.count; i++)
        print_against(&c, i);
    print_english(&c);
    print_summary(&c);
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    benchmark(argv + MIN(argc, 1), &error);
    return sl_finish("counting", error);
}
