/* Probe scan: compare a few rare bytes of the pattern with a vector of starts at a time. It is for
 * searches that end soon, or often: all that it needs is prepared, and it starts at once.
 *
 * A first match is sought with three probes near the start, where a branch costs more than a probe,
 * and then with two if they are rare. Every match is listed in batches. False candidates teach it
 * other probes, or more. It alone of the vector kernels can ignore case. */
#include "probe/fall_back.h"
#include "probe/near.h"
#include "probe/seeking.h"

#define K_ABOUT                                                                                    \
    .name = "probe-scan", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .worst_case = SL_YIELDING, .letter_case = SL_CASE_AS_HINTED,                                   \
    .axes = "isa=portable,sse2,avx2,avx512,neon"

#define K_CONTENDERS 32  /* the probes are chosen among the rarest bytes of so many slices, */
#define K_SLICE_SAMPLE 4 /* and of each slice so many bytes are looked at */

/* Two probes do if their frequencies multiply to under 2 to the minus this: a third pays from one
 * false candidate in K_SEEK_SPACING. From 11 to 14 measure the same (Zen 3, AVX2). */
#define K_RARE_PAIR 12

/* Even then the first starts get a third, and the steps that answer soonest: a match is likely
 * near, and so are near misses. From 256 to 1,024 measure the same. */
#define K_WIDE_STARTS 768

typedef struct {
    k_probe_set set;
    size_t wide_starts;   /* K_WIDE_STARTS if two probes do, and otherwise K_NEAR_STARTS */
    const k_sym *pattern; /* with m, for probe/finder_steps.h */
    size_t m;
    int caseless;
} k_tables;

/* The library builds it once for each. */
#if defined(K_STRATEGY_CASELESS)
#define K_IGNORES_CASE(k) ((void)(k), 1)
#elif defined(K_STRATEGY)
#define K_IGNORES_CASE(k) ((void)(k), 0)
#else
#define K_IGNORES_CASE(k) ((k)->caseless)
#endif

/* The bits of a byte's frequency, which sort as it does, with room for an index below them. */
K_INLINE uint32_t k_rank_of(uint8_t byte, const sl_hints *hints, int caseless) {
    float frequency = SL_READ(hints->frequency[byte]);
    if (k_case_bit(byte, caseless))
        frequency += SL_READ(hints->frequency[byte ^ K_CASE_BIT]);
    uint32_t bits;
    memcpy(&bits, &frequency, sizeof bits);
    return bits & 0x3fffff00;
}

/* The rarest bytes first. Neighbours often come together, so the second of a pair counts as eight
 * times commoner: three more in its exponent. */
K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    k->caseless = hints->ignore_case;
    const int caseless = K_IGNORES_CASE(k);
    uint32_t rank[K_CONTENDERS + 2], pair = 0; /* with a spare at each end */
    size_t contender[K_CONTENDERS];
    for (size_t i = 0; i < K_CONTENDERS + 2; i++)
        rank[i] = UINT32_C(3) << 30; /* after all others */
    const size_t slice = (m + K_CONTENDERS - 1) / K_CONTENDERS;
    for (size_t i = 0, from = 0; from < m; i++, from += slice) {
        uint32_t least = k_rank_of(SL_READ(p[from]), hints, caseless);
        for (size_t j = 1; j < k_min(k_min(slice, m - from), K_SLICE_SAMPLE); j++) {
            const uint32_t next = k_rank_of(SL_READ(p[from + j]), hints, caseless) | (uint32_t)j;
            least = next < least ? next : least;
        }
        contender[i] = from + (least & 255);
        rank[i + 1] = (least & ~UINT32_C(255)) | (uint32_t)i;
    }
    for (size_t place = 0; place < K_MOST_PROBES; place++) {
        const uint32_t from_the_end = place % 2 * 255; /* equal bytes tell most when far apart */
        uint32_t least = UINT32_MAX;
        for (size_t i = 1; i <= K_CONTENDERS; i++) /* a constant, so that compilers make vectors */
            least = (rank[i] ^ from_the_end) < least ? rank[i] ^ from_the_end : least;
        const size_t rarest = (least ^ from_the_end) & 255;
        k_aim(&k->set, place, p, contender[rarest], caseless);
        pair += place < 2 ? least >> 1 : 0; /* a float's bits are about its logarithm */
        rank[rarest] += 3 << 23, rank[rarest + 2] += 3 << 23;
        rank[rarest + 1] |= UINT32_C(1) << 31;
    }
    const int two_do = m <= 2 || pair < (2 * 127 - K_RARE_PAIR) << 22;
    k->wide_starts = two_do ? K_WIDE_STARTS : K_NEAR_STARTS;
    k->pattern = p, k->m = m;
}

/* The near step: k_near, and if that declines, k_further. Or else k_near_unprepared alone. */
#define K_HAS_NEAR_STEP
K_INLINE size_t k_near(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       size_t *next) {
    const int caseless = K_IGNORES_CASE(k);
    if (m > 4)
        return k_nearest(&k->set, 3, p, m, t, n, caseless, next);
    return m > 2 ? k_nearest(&k->set, 4, p, m, t, n, caseless, next)
                 : k_nearest(&k->set, 2, p, m, t, n, caseless, next);
}

K_INLINE size_t k_further(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                          size_t *next) {
    return k_nearby(&k->set, 3, k->wide_starts, k_near_starts(m), p, m, t, n, K_IGNORES_CASE(k),
                    next);
}

/* Of nine offsets spread over the pattern, the rarest of the three in the given third. */
K_INLINE size_t k_rarest_in_third(const k_sym *p, size_t m, size_t third, const sl_hints *hints,
                                  int caseless) {
    const size_t from_the_end = third == 2 ? 255 : 0;
    uint64_t least = UINT64_MAX;
    K_UNROLLED(i, 3, const size_t offset = k_min(m - 1, 255) * (3 * third + i) / 8;
               const uint64_t rank =
                   k_rank_of(SL_READ(p[offset]), hints, caseless) | (offset ^ from_the_end);
               least = rank < least ? rank : least);
    return (least ^ from_the_end) & 255;
}

/* Choosing among a few bytes takes about 5 ns, and saves a probe: it pays from this many bytes. */
#define K_WORTH_CHOOSING 512

/* After a false candidate. Apart, so that a search without one saves few registers. */
K_OUTLINE size_t k_further_unprepared(const k_sym *p, size_t m, const k_sym *t, size_t n,
                                      size_t far, const sl_hints *hints, int caseless,
                                      size_t *next) {
    k_probe_set set;
    K_UNROLLED(i, 3, k_aim(&set, i, p, k_rarest_in_third(p, m, i, hints, caseless), caseless));
    return k_nearby(&set, 3, far, far, p, m, t, n, caseless, next);
}

K_INLINE size_t k_near_unprepared(const k_sym *p, size_t m, const k_sym *t, size_t n,
                                  const sl_hints *hints, int caseless, size_t *next) {
    k_probe_set set;
    k_aim_evenly(&set, p, m, caseless);
    /* A very long text is likely one turn of a loop over matches, and the next is often near. */
    const int looks_nearest = n <= K_LINE_STARTS || n > 4 * K_NEAR_STARTS;
    size_t first = !looks_nearest ? SL_DECLINED : k_nearest(&set, 4, p, m, t, n, caseless, next);
    if (first != SL_DECLINED)
        return first;
    /* In a long text, preparing a longer pattern soon pays: it may have a rare pair. */
    const int brief = n > 2 * K_NEAR_STARTS && m > 8;
    const size_t starts = n - m + 1,
                 far = k_min(k_near_starts(m), brief ? K_NEAR_STARTS / 4 : K_NEAR_STARTS);
    if (starts >= K_LANES && m > 4 && n > K_WORTH_CHOOSING) {
        K_UNROLLED(i, 3, k_aim(&set, i, p, k_rarest_in_third(p, m, i, hints, caseless), caseless));
        first = k_next_nearby(&set, 3, far, far, t, starts, caseless, next);
    } else if (starts >= K_LANES) {
        first = k_next_nearby(&set, 4, far, far, t, starts, caseless, next);
    }
    if (starts >= K_LANES && (first >= SL_DECLINED || k_matched(t + first, p, m, caseless) == m))
        return first;
    size_t reached = starts < K_LANES || first < *next ? *next : first + 1;
    first = k_further_unprepared(p, m, t, n, far, hints, caseless, &reached);
    return *next = reached, first;
}

#ifdef K_STRATEGY_STRING
#include "probe/terminated.h"
#endif

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    if (hits->mode == SL_FIRST) {
        const size_t width = k->wide_starts < K_NEAR_STARTS ? 2 : 3;
        if (K_IGNORES_CASE(k))
            k_seek(&k->set, width, p, m, t, n, 1, hits);
        else
            k_seek(&k->set, width, p, m, t, n, 0, hits);
        return;
    }
#ifdef K_HAS_BATCHES
    sl_hits copy = *hits; /* so that `hits` stays in registers */
    k_scan_in_batches(&k->set, p, m, t, n, K_IGNORES_CASE(k), &copy);
    hits->count = copy.count, hits->work = copy.work, hits->resume = copy.resume;
#endif
}
