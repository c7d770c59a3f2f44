/* HashChain: read the window backwards in grams of q bytes. A table indexed by a gram's hash
 * holds one bit for each gram that comes before it in the pattern; at the first missing link, the
 * window moves past that gram. Worst case O(nm). */
#include "parts/compare.h"

#define K_ABOUT                                                                                    \
    .name = "hash-chain", .family = "hashing", .reference = "Palmer, Faro and Scafiti 2024",       \
    .min_length = K_Q, .worst_case = SL_YIELDING, .axes = "q=4,1-8"

#if K_Q == 1
#define K_HASH_BITS 8
#elif K_Q <= 3
#define K_HASH_BITS 11
#else
#define K_HASH_BITS 12
#endif
#define K_LINK_SLOTS (1u << K_HASH_BITS)

typedef struct {
    uint32_t links[K_LINK_SLOTS];
    uint32_t first_hash; /* of the gram at which a whole window's chain ends */
} k_tables;

K_INLINE uint32_t k_hash(const k_sym *gram) {
    uint32_t hash = 0;
#pragma GCC unroll 8
    for (size_t i = K_Q; i > 0; i--)
        hash = (hash << (K_HASH_BITS / K_Q)) + SL_READ(gram[i - 1]);
    return hash;
}

K_INLINE uint32_t k_link(uint32_t hash) {
    return (uint32_t)1 << (hash & 31);
}

K_INLINE uint32_t k_links_of(const k_tables *k, uint32_t hash) {
    return SL_READ(k->links[hash & (K_LINK_SLOTS - 1)]);
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    for (size_t slot = 0; slot < K_LINK_SLOTS; slot++)
        SL_WRITE(k->links[slot], 0);
    const size_t chains = k_min(K_Q, m - K_Q + 1);
    for (size_t first = 0; first < chains; first++) {
        uint32_t before = k_hash(p + first);
        for (size_t at = first + K_Q; at + K_Q <= m; at += K_Q) {
            const uint32_t hash = k_hash(p + at);
            SL_WRITE(k->links[hash & (K_LINK_SLOTS - 1)], k_links_of(k, hash) | k_link(before));
            before = hash;
        }
    }
    /* The first grams link to nothing, but must not look absent. */
    for (size_t first = 0; first < chains; first++) {
        const uint32_t hash = k_hash(p + first);
        if (k_links_of(k, hash) == 0)
            SL_WRITE(k->links[hash & (K_LINK_SLOTS - 1)], k_link(~hash));
    }
    k->first_hash = k_hash(p + m % K_Q);
}

/* Follows the chain back from the last gram of the window at `start`, whose hash is `hash`.
 * Returns the next window to try, or SL_NONE if the search must end. */
K_INLINE size_t k_follow_chain(const k_tables *k, const k_sym *p, size_t m, const k_sym *t,
                               size_t start, uint32_t hash, uint32_t links, sl_hits *hits) {
    for (size_t at = m - K_Q; at >= K_Q; links = k_links_of(k, hash)) {
        at -= K_Q;
        hash = k_hash(t + start + at);
        if (!(links & k_link(hash)))
            return sl_gives_up(hits, start + at + 1, m - at) ? SL_NONE : start + SL_SHIFT(at + 1);
    }
    const int matched = hash == k->first_hash && k_forward_by_words(p, t + start, m) == m;
    return k_settle(hits, start, matched, m) ? SL_NONE : start + SL_SHIFT(1);
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const k_sym *last_grams = t + m - K_Q;
    for (size_t start = 0; start <= n - m;) {
        const uint32_t hash = k_hash(last_grams + start);
        const uint32_t links = k_links_of(k, hash);
        if (links == 0)
            start += SL_SHIFT(m - K_Q + 1);
        else
            start = k_follow_chain(k, p, m, t, start, hash, links, hits);
    }
}
