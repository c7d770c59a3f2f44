/* callers [--cells] [--only SHAPE,...] FOLDER LIBRARY.so...
 *
 * The calls that programs make, in the shapes of parts/shapes.c: each build of libskiploop against
 * each cell's best peer. FOLDER holds the texts: see `race`. --cells prints every cell too. */
#include "analysis/stats/statistics.h"
#include "parts/rivals.h"
#include "parts/shapes.h"
#include "system/aligned.h"
#include "system/process.h"
#include "toolchain/code/load.h"

#include <dlfcn.h>
#include <math.h>
#include <skiploop.h>
#include <string.h>

enum { ROUNDS = 7, MOST_SEARCHERS = 12, LIST_CAPACITY = 512, PEER_TABLE_BYTES = 1024 };

/* A peer has a kernel; a library has a finder. Any call may be missing. */
typedef struct {
    const char *name;
    bool peer;
    const sl_kernel *kernel;
    __typeof__(sl_memmem) *memmem, *memcasemem;
    __typeof__(sl_strstr) *strstr, *strcasestr;
    __typeof__(sl_count) *count;
    __typeof__(sl_finder_new) *finder_new;
    __typeof__(sl_finder_find) *find;
    __typeof__(sl_finder_list) *list;
    __typeof__(sl_finder_free) *finder_free;
} searcher;

typedef struct {
    searcher all[MOST_SEARCHERS];
    size_t count, peers;
    bool prints_cells;
} field;

static bool takes_part(const searcher *s, sl_caller caller) {
    switch (caller) {
    case SL_CALLER_STRSTR:
        return s->strstr;
    case SL_CALLER_STRCASESTR:
        return s->strcasestr;
    case SL_CALLER_SEEKS_CASELESS:
        return s->memcasemem || (s->kernel && sl_takes_case(s->kernel, true));
    case SL_CALLER_LISTS:
        return s->peer ? s->memmem != NULL : s->list != NULL;
    default: /* Hyperscan has no memmem: it must compile each pattern, and is slow to start */
        return s->memmem;
    }
}

static void *prepare(const searcher *s, sl_caller caller, const uint8_t *p, size_t m) {
    if (!s->kernel)
        return s->finder_new ? s->finder_new(p, m) : NULL;
    const sl_hints hints = {.wildcard = -1, .ignore_case = caller == SL_CALLER_SEEKS_CASELESS};
    void *tables = sl_aligned_alloc(PEER_TABLE_BYTES, SL_TABLE_ALIGNMENT);
    if (s->kernel->prepare)
        s->kernel->prepare(tables, p, m, &hints);
    return tables;
}

static void release(const searcher *s, void *prepared) {
    if (s->kernel && s->kernel->release)
        s->kernel->release(prepared);
    (s->finder_free ? s->finder_free : (void (*)(sl_finder *))free)(prepared);
}

static size_t offset_of(const void *match, const uint8_t *t) {
    return match ? (size_t)((const uint8_t *)match - t) : SL_NONE;
}

SL_INLINE size_t find(const searcher *s, void *prepared, const uint8_t *p, size_t m,
                      const uint8_t *t, size_t n) {
    return s->kernel ? s->kernel->first(prepared, p, m, t, n)
           : s->find ? offset_of(s->find(prepared, t, n), t)
           : m == 1  ? offset_of(memchr(t, *p, n), t)
                     : offset_of(memmem(t, n, p, m), t);
}

/* These give the sum of the offsets, from 1, of matches `step` or more apart. */
SL_INLINE size_t iterate(const searcher *s, void *prepared, const uint8_t *p, size_t m,
                         sl_text_piece piece, size_t step, size_t weight) {
    size_t sum = 0;
    for (size_t from = 0, at;
         (at = find(s, prepared, p, m, piece.bytes + from, piece.size - from)) != SL_NONE;
         from += at + step)
        sum += weight * (from + at) + 1;
    return sum;
}

SL_INLINE size_t list(const searcher *s, void *finder, size_t m, sl_text_piece piece) {
    size_t offsets[LIST_CAPACITY], sum = 0, from = 0, free_from = 0, count;
    while ((count = s->list(finder, piece.bytes, piece.size, &from, offsets, LIST_CAPACITY)) > 0) {
        for (size_t i = 0; i < count; i++) {
            if (offsets[i] >= free_from)
                sum += offsets[i] + 1, free_from = offsets[i] + m;
        }
        from = MAX(from, free_from);
    }
    return sum;
}

SL_INLINE size_t search(const searcher *s, sl_caller caller, void *prepared, const uint8_t *p,
                        size_t m, sl_text_piece piece) {
    const uint8_t *t = piece.bytes;
    switch (caller) {
    case SL_CALLER_COUNTS:
        return s->count    ? s->count(t, piece.size, p, m)
               : s->kernel ? s->kernel->count(prepared, p, m, t, piece.size)
                           : iterate(s, NULL, p, m, piece, 1, 0);
    case SL_CALLER_SEEKS:
        return offset_of(s->memmem(t, piece.size, p, m), t);
    case SL_CALLER_FINDS:
        return find(s, prepared, p, m, t, piece.size);
    case SL_CALLER_LISTS:
        return s->list ? list(s, prepared, m, piece) : iterate(s, prepared, p, m, piece, m, 1);
    case SL_CALLER_ITERATES:
        return iterate(s, prepared, p, m, piece, m, 1);
    case SL_CALLER_STRSTR:
        return offset_of(s->strstr((const char *)t, (const char *)p), t);
    case SL_CALLER_STRCASESTR:
        return offset_of(s->strcasestr((const char *)t, (const char *)p), t);
    case SL_CALLER_SEEKS_CASELESS:
        return s->memcasemem ? offset_of(s->memcasemem(t, piece.size, p, m), t)
                             : find(s, prepared, p, m, t, piece.size);
    }
    g_assert_not_reached();
}

SL_INLINE size_t search_cell(searcher s, sl_caller caller, const sl_shape_cell *cell,
                             void *const *prepared) {
    size_t digest = 0;
    for (size_t i = 0; i < SL_CELL_PATTERNS; i++) {
        const sl_text_piece *piece = &g_array_index(cell->pieces[i], sl_text_piece, 0);
        for (const sl_text_piece *end = piece + cell->pieces[i]->len; piece < end; piece++)
            digest =
                3 * digest + search(&s, caller, prepared[i], cell->patterns[i], cell->m, *piece);
    }
    return digest;
}

/* The briefest calls get loops of their own, so that the loop costs little beside them. */
static double time_cell(const searcher *s, sl_caller caller, const sl_shape_cell *cell,
                        void *const *prepared, size_t *digest) {
    sl_before_timing();
    const double start = sl_seconds();
    *digest = caller == SL_CALLER_FINDS    ? search_cell(*s, SL_CALLER_FINDS, cell, prepared)
              : caller == SL_CALLER_STRSTR ? search_cell(*s, SL_CALLER_STRSTR, cell, prepared)
                                           : search_cell(*s, caller, cell, prepared);
    return sl_seconds() - start;
}

/* Sets each searcher's time in each round; NAN if it takes no part, or is a peer far behind.
 * A round before those warms the caches, and finds such peers. */
static bool race_cell(const field *f, sl_caller caller, const sl_shape_cell *cell,
                      double seconds[][ROUNDS], GError **error) {
    void *prepared[MOST_SEARCHERS][SL_CELL_PATTERNS];
    double trial[MOST_SEARCHERS], best_peer = INFINITY;
    size_t order[MOST_SEARCHERS], expected = 0, digest, answers = 0;
    const char *wrong = NULL;
    for (size_t s = 0; s < f->count; s++) {
        trial[s] = NAN;
        if (!takes_part(&f->all[s], caller))
            continue;
        for (size_t i = 0; i < SL_CELL_PATTERNS; i++)
            prepared[s][i] = prepare(&f->all[s], caller, cell->patterns[i], cell->m);
        trial[s] = time_cell(&f->all[s], caller, cell, prepared[s], &digest);
        expected = answers++ == 0 ? digest : expected;
        wrong = digest != expected ? f->all[s].name : wrong;
        best_peer = s < f->peers ? fmin(best_peer, trial[s]) : best_peer;
    }
    for (size_t round = 0; round < ROUNDS; round++) {
        sl_shuffle(order, f->count);
        for (const size_t *s = order; s < order + f->count; s++) {
            const bool runs = *s < f->peers ? trial[*s] < 2 * best_peer : !isnan(trial[*s]);
            seconds[*s][round] =
                runs ? time_cell(&f->all[*s], caller, cell, prepared[*s], &digest) : NAN;
        }
    }
    for (size_t s = 0; s < f->count; s++)
        for (size_t i = 0; !isnan(trial[s]) && i < SL_CELL_PATTERNS; i++)
            release(&f->all[s], prepared[s][i]);
    return !wrong || sl_fail(error, SL_EXIT_NEGATIVE, "%s disagrees on %s", wrong, cell->label);
}

/* One library's ratios over a shape. */
typedef struct {
    double log_sum[ROUNDS], least;
    char least_cell[64];
} score;

static void score_cell(const field *f, const sl_shape_cell *cell, double seconds[][ROUNDS],
                       score *scores) {
    size_t best = 0;
    for (size_t s = 0; s < f->peers; s++)
        if (isnan(seconds[best][0]) ||
            sl_median(seconds[s], ROUNDS) < sl_median(seconds[best], ROUNDS))
            best = isnan(seconds[s][0]) ? best : s;
    if (f->prints_cells)
        printf("| · %s: %.0f µs by %s |", cell->label, 1e6 * sl_median(seconds[best], ROUNDS),
               f->all[best].name);
    for (size_t s = f->peers; s < f->count; s++) {
        double ratios[ROUNDS];
        for (size_t round = 0; round < ROUNDS; round++) {
            ratios[round] = seconds[best][round] / seconds[s][round];
            scores[s].log_sum[round] += log(ratios[round]);
        }
        const double ratio = isnan(ratios[0]) ? NAN : sl_median(ratios, ROUNDS);
        if (scores[s].least == 0 || ratio < scores[s].least) {
            scores[s].least = ratio;
            g_strlcpy(scores[s].least_cell, cell->label, sizeof scores[s].least_cell);
        }
        if (f->prints_cells)
            printf(" %.2f |%s", ratio, s + 1 < f->count ? "" : "\n");
    }
}

static bool race_shape(const field *f, const sl_caller_shape *shape, const sl_shape_texts *texts,
                       GError **error) {
    score scores[MOST_SEARCHERS] = {0};
    size_t cells = 0;
    for (;; cells++) {
        g_autoptr(sl_shape_cell) cell = shape->cell(texts, cells);
        double seconds[MOST_SEARCHERS][ROUNDS] = {0};
        if (!cell)
            break;
        if (!race_cell(f, shape->caller, cell, seconds, error))
            return false;
        score_cell(f, cell, seconds, scores);
    }
    printf("| %s |", shape->name);
    for (score *s = scores + f->peers; s < scores + f->count; s++) {
        for (size_t round = 0; round < ROUNDS; round++)
            s->log_sum[round] /= (double)cells;
        const sl_estimate mean = sl_exp(sl_mean(s->log_sum, ROUNDS, 1));
        if (isnan(s->least))
            printf(" not raced: it or every peer lacks the call |");
        else
            printf(" %.2f (%.2f-%.2f); least %.2f (%s) |", mean.value, mean.low, mean.high,
                   s->least, s->least_cell);
    }
    puts("");
    return true;
}

static bool enter(field *f, const char *path, const char *peer, GError **error) {
    void *module = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!module || f->count == MOST_SEARCHERS)
        return sl_fail(error, SL_EXIT_BAD_INPUT, "%s", module ? "too many libraries" : dlerror());
    searcher *s = &f->all[f->count++];
    *s = (searcher){.name = peer ? peer : path, .peer = peer != NULL};
    if (peer) {
        s->memmem = dlsym(module, "sl_peer_memmem");
        s->kernel = sl_load_kernel(path, "sl_entry", error);
        return s->kernel && (sl_kernel_table_bytes(s->kernel, 256) <= PEER_TABLE_BYTES ||
                             sl_fail(error, SL_EXIT_BAD_INPUT, "%s has large tables", peer));
    }
#define LOAD(member, call) (s->member = dlsym(module, "sl_" call))
    LOAD(memcasemem, "memcasemem"), LOAD(strstr, "strstr"), LOAD(strcasestr, "strcasestr");
    LOAD(count, "count"), LOAD(find, "finder_find"), LOAD(list, "finder_list");
    LOAD(finder_new, "finder_new"), LOAD(finder_free, "finder_free");
    return LOAD(memmem, "memmem") ||
           sl_fail(error, SL_EXIT_BAD_INPUT, "%s is no libskiploop", path);
}

static bool enter_all(field *f, char **libraries, GError **error) {
    f->all[f->count++] =
        (searcher){"glibc", true, .memmem = memmem, .strstr = strstr, .strcasestr = strcasestr};
    const GPtrArray *catalog = sl_catalog();
    for (guint i = 0; i < catalog->len; i++) {
        const sl_kernel_source *source = catalog->pdata[i];
        if (source->origin == SL_ORIGIN_PEER && !enter(f, source->path, source->name, error))
            return false;
    }
    f->peers = f->count;
    for (char **path = libraries; *path; path++)
        if (!enter(f, *path, NULL, error))
            return false;
    return true;
}

static bool benchmark(char **arguments, GError **error) {
    static field f;
    f.prints_cells = g_strcmp0(*arguments, "--cells") == 0;
    arguments += f.prints_cells;
    g_auto(GStrv) only = g_strcmp0(*arguments, "--only") == 0 && arguments[1]
                             ? g_strsplit(arguments[1], ",", -1)
                             : NULL;
    arguments += only ? 2 : 0;
    if (g_strv_length(arguments) < 2)
        return sl_fail(error, SL_EXIT_BAD_INPUT,
                       "usage: callers [--cells] [--only SHAPE,...] FOLDER LIBRARY.so...");
    const sl_shape_texts *texts = sl_read_shape_texts(arguments[0], error);
    if (!texts || !enter_all(&f, arguments + 1, error))
        return false;
    sl_stay_on_this_cpu();
    printf("\n| speed over the best peer (95%% interval) |");
    for (size_t s = f.peers; s < f.count; s++)
        printf(" %s |", f.all[s].name);
    printf("\n|---|");
    for (size_t s = f.peers; s < f.count; s++)
        printf("---|");
    puts("");
    for (size_t i = 0; i < sl_caller_shape_count; i++)
        if ((!only || g_strv_contains((const char *const *)only, sl_caller_shapes[i].name)) &&
            !race_shape(&f, &sl_caller_shapes[i], texts, error))
            return false;
    return true;
}

int main(int argc, char **argv) {
    g_autoptr(GError) error = NULL;
    benchmark(argv + MIN(argc, 1), &error);
    return sl_finish("callers", error);
}
