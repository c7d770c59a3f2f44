/* Probe scan: compare a few rare bytes of the pattern with a vector of starts at a time. It is for
 * searches that end soon, or often: all that it needs is prepared, and it starts at once.
 *
 * A first match is sought with three probes near the start, where a branch costs more than a probe,
 * and then with two. Every match is listed in batches. False candidates teach it other probes, or
 * more. It alone of the vector kernels can ignore case. */
#include "probe/seeking.h"

#define K_ABOUT                                                                                    \
    .name = "probe-scan", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .worst_case = SL_YIELDING, .letter_case = SL_CASE_AS_HINTED,                                   \
    .axes = "isa=portable,sse2,avx2,avx512,neon"

#define K_CONTENDERS 32 /* offsets, spread over the pattern, among which the probes are chosen */

typedef struct {
    k_probe_set set;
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

K_INLINE size_t k_contender(size_t i, size_t m) {
    return m <= K_CONTENDERS ? i : (m - 1) * i / (K_CONTENDERS - 1);
}

/* The rarest bytes first. Neighbours often come together, so the second of a pair counts as eight
 * times commoner. A rank is a frequency's bits, which sort as it does, with an index below them. */
K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    k->caseless = hints->ignore_case;
    const int caseless = K_IGNORES_CASE(k);
    const size_t count = k_min(m, K_CONTENDERS);
    uint32_t rank[K_CONTENDERS + 2] = {0}; /* with a spare at each end */
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = SL_READ(p[k_contender(i, m)]);
        float frequency = SL_READ(hints->frequency[byte]);
        if (k_case_bit(byte, caseless))
            frequency += SL_READ(hints->frequency[byte ^ K_CASE_BIT]);
        uint32_t bits;
        memcpy(&bits, &frequency, sizeof bits);
        rank[i + 1] = (bits & 0x3fffff00) | (uint32_t)i;
    }
    for (size_t place = 0; place < K_MOST_PROBES; place++) {
        uint32_t least = UINT32_MAX;
        for (size_t i = 1; i <= count; i++)
            least = rank[i] < least ? rank[i] : least;
        const size_t rarest = least & 255;
        k_aim(&k->set, place, p, k_contender(rarest, m), caseless);
        rank[rarest] += 3 << 23, rank[rarest + 2] += 3 << 23;
        rank[rarest + 1] |= UINT32_C(1) << 31;
    }
}

#define K_HAS_NEAR_STEP
K_INLINE size_t k_near(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       size_t *next) {
    const int caseless = K_IGNORES_CASE(k);
    if (m > 4)
        return k_near_with(&k->set, K_NW, p, m, t, n, caseless, next);
    return m > 2 ? k_near_with(&k->set, 4, p, m, t, n, caseless, next)
                 : k_near_with(&k->set, 2, p, m, t, n, caseless, next);
}

K_INLINE size_t k_near_unprepared(const k_sym *p, size_t m, const k_sym *t, size_t n, int caseless,
                                  size_t *next) {
    k_probe_set set;
    k_aim_evenly(&set, p, m, caseless);
    return k_near_with(&set, 4, p, m, t, n, caseless, next);
}

#ifdef K_STRATEGY_STRING
#include "probe/terminated.h"
#endif

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    if (hits->mode == SL_FIRST) {
        if (K_IGNORES_CASE(k))
            k_seek(&k->set, p, m, t, n, 1, hits);
        else
            k_seek(&k->set, p, m, t, n, 0, hits);
        return;
    }
    sl_hits copy = *hits; /* so that `hits` stays in registers */
    (K_IGNORES_CASE(k) ? k_scan_caseless_in_batches : k_scan_in_batches)(&k->set, p, m, t, n,
                                                                         &copy);
    hits->count = copy.count, hits->work = copy.work, hits->resume = copy.resume;
}
