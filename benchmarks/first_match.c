/* first_match [--text TEXT] [TUNED.c | LIBRARY.so]...
 *
 * The first match in short texts, with no preparation: each file, or else sl_memmem, against
 * glibc and the installed peers. Every call has a text and a pattern of its own, so that no branch
 * predictor can learn them. An exported file is compiled by `$CC -O2 $CFLAGS`. */
#include "bench/text/text.h"
#include "parts/rivals.h"
#include "system/process.h"
#include "system/random.h"
#include "toolchain/catalog/catalog.h"

#include <dlfcn.h>
#include <glib/gstdio.h>
#include <math.h>
#include <skiploop.h>
#include <string.h>

enum { ROUNDS = 20, SHORTEST = 2, LONGEST = 32, TEXT_BYTES = 1 << 20, SIZES = 7 };

typedef void *searcher(const void *text, size_t n, const void *pattern, size_t m);

typedef struct {
    const char *name;
    searcher *search;
    bool peer;
    double ns[SIZES]; /* a call, in its best round */
} rival;

typedef struct {
    const uint8_t *text, *pattern;
    size_t m;
} call;

static size_t size_at(size_t index) {
    return (size_t)16 << 2 * index;
}

static void add_rival(GArray *rivals, const char *name, searcher *search, bool peer) {
    g_array_append_vals(rivals, &(rival){name, search, peer, {0}}, 1);
}

static searcher *load(const char *object, const char *symbol) {
    void *module = dlopen(object, RTLD_NOW | RTLD_LOCAL);
    return module ? (searcher *)dlsym(module, symbol) : NULL;
}

/* Hyperscan has no such call: it must compile each pattern first. */
static void add_peers(GArray *rivals) {
    add_rival(rivals, "glibc", memmem, true);
    const GPtrArray *catalog = sl_catalog();
    for (guint i = 0; i < catalog->len; i++) {
        const sl_kernel_source *source = catalog->pdata[i];
        searcher *search =
            source->origin == SL_ORIGIN_PEER ? load(source->path, "sl_peer_memmem") : NULL;
        if (search)
            add_rival(rivals, source->reference, search, true);
    }
}

static bool add_library(GArray *rivals, const char *path, GError **error) {
    searcher *search = load(path, "sl_memmem");
    add_rival(rivals, path, search, false);
    return search || sl_fail(error, SL_EXIT_BAD_INPUT, "%s is no libskiploop", path);
}

static bool add_exported(GArray *rivals, const char *path, GError **error) {
    const sl_kernel_source *source = sl_catalog_find(path, error);
    if (source && source->origin != SL_ORIGIN_TUNED)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s is no exported file", path);
    g_autofree char *folder = source ? g_dir_make_tmp(NULL, error) : NULL;
    if (!folder)
        return false;
    g_autofree char *object = g_build_filename(folder, "rival.so", NULL);
    g_autofree char *symbol = g_strconcat(source->prefix, "_memmem", NULL);
    const char *const argv[] = {
        "sh",         "-c",   "${CC:-cc} -O2 $CFLAGS -fPIC -shared \"$0\" -o \"$1\"",
        source->path, object, NULL};
    g_auto(sl_outcome) outcome = {0};
    searcher *search = sl_run_program(argv, &outcome, NULL) ? load(object, symbol) : NULL;
    g_remove(object);
    g_remove(folder);
    if (!search)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s does not compile: %s", path, outcome.err);
    add_rival(rivals, path, search, false);
    return true;
}

/* Half of the patterns are cut from their own text, and half from anywhere. */
static void draw(call *calls, uint8_t *patterns, size_t count, const uint8_t *all, size_t bytes,
                 size_t n) {
    sl_random random = {n};
    for (size_t i = 0; i < count; i++) {
        const uint8_t *text = all + sl_random_below(&random, bytes - n + 1);
        const size_t m = SHORTEST + sl_random_below(&random, MIN(LONGEST, n) - SHORTEST + 1);
        const bool own = sl_random_below(&random, 2);
        const size_t start = sl_random_below(&random, (own ? n : bytes) - m + 1);
        calls[i] = (call){text, memcpy(patterns, (own ? text : all) + start, m), m};
        patterns += m;
    }
}

/* Gives the time a call, and a digest of the answers. */
static double time_calls(searcher *search, const call *calls, size_t count, size_t n,
                         uintptr_t *digest) {
    uintptr_t sum = 0;
    sl_before_timing();
    const double start = sl_seconds();
    for (const call *c = calls; c < calls + count; c++)
        sum = 3 * sum + (uintptr_t)search(c->text, n, c->pattern, c->m);
    *digest = sum;
    return (sl_seconds() - start) * 1e9 / (double)count;
}

static bool race(GArray *rivals, const sl_text *text, size_t size, GError **error) {
    const size_t n = size_at(size), count = CLAMP((32 << 20) / n, 2000, 20000);
    g_autofree call *calls = g_new(call, count);
    g_autofree uint8_t *patterns = g_malloc(count * LONGEST);
    draw(calls, patterns, count, g_bytes_get_data(text->bytes, NULL), MIN(text->size, TEXT_BYTES),
         n);
    uintptr_t expected, digest;
    time_calls(memmem, calls, count, n, &expected);
    g_autofree size_t *order = g_new0(size_t, rivals->len);
    for (size_t round = 0; round < ROUNDS; round++) {
        /* Each rival inherits the caches and predictors of the one before, so that one varies. */
        sl_shuffle(order, rivals->len);
        for (size_t turn = 0; turn < rivals->len; turn++) {
            rival *r = &g_array_index(rivals, rival, order[turn]);
            const double ns = time_calls(r->search, calls, count, n, &digest);
            if (digest != expected)
                return sl_fail(error, SL_EXIT_NEGATIVE, "%s is wrong on %zu bytes", r->name, n);
            r->ns[size] = round == 0 ? ns : MIN(ns, r->ns[size]);
        }
    }
    return true;
}

static void print_ratios(const rival *ours, const char *against, const double *theirs) {
    double product = 1, least = INFINITY;
    printf("| %s against %s |", ours->name, against);
    for (size_t size = 0; size < SIZES; size++) {
        const double ratio = theirs[size] / ours->ns[size];
        printf(" %.2f |", ratio);
        product *= ratio;
        least = MIN(least, ratio);
    }
    printf(" mean %.2f, least %.2f |\n", pow(product, 1 / (double)SIZES), least);
}

static void print_table(const GArray *rivals) {
    const rival *all = &g_array_index(rivals, rival, 0);
    double best_peer[SIZES];
    memcpy(best_peer, all[0].ns, sizeof best_peer);
    puts("| ns a call, by bytes of text | 16 | 64 | 256 | 1K | 4K | 16K | 64K | |\n"
         "|---|---|---|---|---|---|---|---|---|");
    for (const rival *r = all; r < all + rivals->len; r++) {
        printf("| %s |", r->name);
        for (size_t size = 0; size < SIZES; size++) {
            printf(" %.1f |", r->ns[size]);
            best_peer[size] = r->peer ? MIN(best_peer[size], r->ns[size]) : best_peer[size];
        }
        puts(" |");
    }
    for (const rival *r = all; r < all + rivals->len; r++) {
        if (!r->peer) {
            print_ratios(r, "the best peer", best_peer);
            print_ratios(r, all[0].name, all[0].ns);
        }
    }
}

static bool benchmark(char **arguments, GError **error) {
    const bool named = g_strcmp0(arguments[0], "--text") == 0 && arguments[1];
    const sl_load_options reading = {.seed = 1, .start_bytes = TEXT_BYTES};
    g_autoptr(sl_text) text = sl_text_load(named ? arguments[1] : "@bible", &reading, error);
    if (!text || !sl_text_fits(text, size_at(SIZES - 1), error))
        return false;
    g_autoptr(GArray) rivals = g_array_new(false, false, sizeof(rival));
    add_peers(rivals);
    const guint peers = rivals->len;
    for (char **path = arguments + 2 * named; *path; path++)
        if (!(g_str_has_suffix(*path, ".so") ? add_library : add_exported)(rivals, *path, error))
            return false;
    if (rivals->len == peers) /* the linked library, which takes this CPU's widest vectors */
        add_rival(rivals, "sl_memmem", sl_memmem, false);
    sl_stay_on_this_cpu();
    for (size_t size = 0; size < SIZES; size++)
        if (!race(rivals, text, size, error))
            return false;
    print_table(rivals);
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    benchmark(argv + MIN(argc, 1), &error);
    return sl_finish("first_match", error);
}
