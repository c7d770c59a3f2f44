/* The first match in a short text, where mispredicted branches cost more than the bytes do.
 *
 * Four probes filter a whole group of starts at once. The first candidate is then picked and
 * verified with no branch on its place, on the pattern's length, or on whether there is one. Only a
 * false candidate takes a slower path. It teaches a probe where the pattern differed; if they still
 * come thick, eight probes take over, as they do for the other modes. Nothing is prepared. */
#include "parts/no_tables.h"
#include "probe/fall_back.h"
#include "short/few_bytes.h"
#include "short/groups.h"

#define K_ABOUT                                                                                    \
    .name = "short-text", .family = "vector", .reference = "skiploop", .min_length = 1,            \
    .worst_case = SL_YIELDING, .axes = "isa=portable,sse2,avx2,avx512,neon"

/* Below this distance between false candidates, eight probes win: each costs a mispredicted branch
 * and a group scanned again, about as much as four more probes on 512 starts. */
#define K_STARTS_A_MISS 512

/* Whether the first candidate, or the lack of one, needs a closer look before it is the answer. */
K_INLINE int k_in_doubt(k_candidate first, const k_sym *p, size_t m, const k_sym *t) {
    return k_may_differ(t + first.start, p, m, first.any);
}

K_INLINE size_t k_answer(k_candidate first, const k_sym *p, size_t m, const k_sym *t) {
    if (SL_SELDOM(k_in_doubt(first, p, m, t)))
        return SL_DECLINED;
    const size_t answer = first.start | ~first.any;
    SL_ASSUME(answer != SL_DECLINED);
    return answer;
}

/* The shortcut for a first match in a text of up to K_AT_ONCE bytes. After a false candidate the
 * search starts again, and beyond four groups that wastes more than the shortcut saves (Zen 5). */
#define K_AT_ONCE (4 * K_GROUP_STARTS)
K_INLINE size_t k_at_once(const k_sym *p, size_t m, const k_sym *t, size_t n) {
    SL_ASSUME(m <= n);
    const size_t starts = n - m + 1;
    k_probes probes;
    k_set_four(&probes, p, m);
    if (n <= K_FEW_BYTES || (K_LANES == 64 && starts < K_LANES)) {
        const uint64_t bits = k_filter_few(&probes, t, n, starts);
        const size_t any = k_mask_if(bits != 0);
        const k_candidate first = {k_lowest_or_any(bits) & any, any};
        return k_answer(first, p, m, t);
    }
    if (SL_SELDOM(starts < K_LANES))
        return SL_DECLINED;
    if (n > K_GROUP_STARTS && starts > K_GROUP_STARTS)
        return k_answer(k_candidate_in_groups(&probes, t, starts), p, m, t);
    return k_answer(k_candidate_in_rest(&probes, t, 0, starts), p, m, t);
}

/* Seeks the first match with four probes. Gives the first start that is left for eight, or SL_NONE
 * if the search is over. */
K_INLINE size_t k_seek_first(const k_sym *p, size_t m, const k_sym *t, size_t starts,
                             sl_hits *hits) {
    k_probes probes;
    k_set_four(&probes, p, m);
    size_t from = 0, misses = 0;
    for (; from + K_LANES <= starts && misses <= 2 + from / K_STARTS_A_MISS; misses++) {
        const k_candidate next = k_next_candidate(&probes, t, from, starts);
        if (!SL_SELDOM(k_in_doubt(next, p, m, t))) {
            hits->first = next.start | ~next.any;
            hits->count = next.any & 1;
            return SL_NONE;
        }
        const size_t agreed = k_first_difference(t + next.start, p, m);
        from = next.start + 1;
        if (agreed == m ? sl_found(hits, next.start) : sl_gives_up(hits, from, agreed))
            return SL_NONE;
        if (agreed < K_REACH) /* with constant places, the probes stay in registers */
            k_set_probe(&probes, 1, p, agreed);
        else
            k_set_probe(&probes, 3, p, agreed);
    }
    return from;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const size_t starts = n - m + 1;
    const size_t from = hits->mode == SL_FIRST ? k_seek_first(p, m, t, starts, hits) : 0;
    k_search_range(p, m, t, n, from, starts, hits);
}
