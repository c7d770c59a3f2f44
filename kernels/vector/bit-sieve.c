/* Bit sieve: keep one bit of each text byte, and search the result, which is an eighth as long, for
 * the same bit of each pattern byte. Sixteen such bits leave about one start in 65,536, on prose as
 * on two letters. Short patterns, and texts that one plane of bits does not thin out, take two.
 *
 * A packed byte stands for eight starts. A table gives, for each value of that byte, the starts
 * that it allows; two more do so for the next two bytes. The AND of the three is the candidates.
 * Each table is split by nibbles, so that a vector holds it.
 *
 * ahead: bytes to prefetch ahead. */
#include "kernel.h"
#include "parts/no_tables.h"
#include "probe/fall_back.h"
#include "vector/probes.h"
#include "vector/sieve_scan.h"

#define K_ABOUT                                                                                    \
    .name = "bit-sieve", .family = "vector", .reference = "skiploop", .min_length = 4,             \
    .worst_case = SL_YIELDING, .axes = "isa=portable,avx2,avx512,neon ahead=2048,0,1024"

/* Another plane is worth its time from one false candidate in this many blocks: where verifying, at
 * a few nanoseconds each, takes as long as a second plane. With GFNI that plane is nearly free. */
#define K_BLOCKS_A_MISS (K_LANES == 64 ? 8 : 2)

/* A lesson takes as long as this many false candidates. */
#define K_LESSON_MISSES 24

/* If two lessons leave a false candidate in this many bytes, the fall-back is the faster: records
 * and UTF-8 have bytes that differ in no one plane. */
#define K_HOPELESS_BYTES 512
#define K_HOPEFUL_LESSONS 2

/* Texts change, so the planes are chosen anew after this many bytes, as rare-bytes' probes are. */
#define K_SEGMENT ((size_t)2 << 20)

/* Of pairs of a byte of the window and one of the sample, how many agree in the bits of `mask`. */
K_INLINE size_t k_agreement(const k_vector *window, const uint8_t *sample, unsigned mask) {
    const k_vector bits = k_splat((uint8_t)mask);
    k_vector counts = k_splat(0);
    K_UNROLLED(j, 8,
               counts = k_tally(counts, k_equal(k_and(k_load(sample + j * K_LANES), bits),
                                                k_and(window[j], bits))));
    return k_total(counts);
}

/* Adds the plane, among the bits of `allowed`, that best tells the window from a block of text. */
K_OUTLINE void k_add_plane(k_sieve *sieve, const uint8_t *p, size_t m, const uint8_t *sample,
                           unsigned allowed) {
    const uint8_t *window = p + sieve->window;
    const size_t length = k_min(m - sieve->window, K_WINDOW);
    k_vector bytes[8];
    for (size_t j = 0; j < 8; j++)
        bytes[j] = k_splat(SL_READ(window[j * k_min(length, K_SURE_WINDOW) / 8]));
    const unsigned taken = sieve->planes == 0 ? 0 : 1u << sieve->bit[0];
    size_t best = SL_NONE;
    for (unsigned bit = 0; bit < 8; bit++)
        if (allowed >> bit & 1)
            best = k_min(best, k_agreement(bytes, sample, taken | 1u << bit) * 8 + bit);
    sieve->bit[sieve->planes] = (unsigned)(best % 8);
    k_make_plane(&sieve->plane[sieve->planes++], window, length, (unsigned)(best % 8));
}

K_INLINE void k_choose_planes(k_sieve *sieve, const uint8_t *p, size_t m, const uint8_t *sample) {
    sieve->planes = 0;
    k_add_plane(sieve, p, m, sample, 255);
    if (m < K_ONE_PLANE_LENGTH)
        k_add_plane(sieve, p, m, sample, 255 ^ 1u << sieve->bit[0]);
}

/* Changes the sieve so that it rejects the false candidate at `candidate`. */
K_OUTLINE void k_learn(k_sieve *sieve, const uint8_t *p, size_t m, const uint8_t *candidate,
                       const uint8_t *sample) {
    unsigned differing = 0;
    for (size_t j = sieve->window; j < k_min(m, sieve->window + K_SURE_WINDOW); j++)
        differing |= (unsigned)(SL_READ(candidate[j]) ^ SL_READ(p[j]));
    if (differing == 0) { /* no plane of this window would do */
        const size_t offset = k_first_difference(candidate, p, m);
        sieve->window = k_min(offset - k_min(offset, K_SURE_WINDOW / 2), m - K_SURE_WINDOW);
        k_choose_planes(sieve, p, m, sample);
        return;
    }
    if (sieve->planes == 2) { /* the older one goes */
        sieve->plane[0] = sieve->plane[1];
        sieve->bit[0] = sieve->bit[1];
        sieve->planes = 1;
    }
    k_add_plane(sieve, p, m, sample, differing);
}

/* The false candidates since the last lesson, which was at the start `since`. */
typedef struct {
    size_t count, last, since, lessons;
} k_misses;

/* Learning may not help, so it gets rarer. */
K_INLINE int k_is_lesson_due(const k_misses *misses, size_t reached) {
    return misses->count > ((size_t)K_LESSON_MISSES << misses->lessons / 2) +
                               (reached - misses->since) / (K_BLOCKS_A_MISS * K_BLOCK);
}

/* Verifies a queue whose blocks count from `start`, until a lesson is due: *next is then the first
 * start that is left. Nonzero: stop. */
K_INLINE int k_verify_queue(const uint8_t *p, size_t m, const uint8_t *t, size_t start,
                            const k_queue *queue, k_misses *misses, size_t *next, sl_hits *hits) {
    for (size_t i = 0; i < queue->count; i++) {
        const uint8_t *starts = (const uint8_t *)&queue->starts[i];
        const size_t block = start + queue->block[i] * K_BLOCK;
        uint64_t bytes = k_nonzero(starts);
        do {
            const size_t byte = k_lowest(bytes);
            unsigned bits = SL_READ(starts[byte]);
            do {
                const size_t candidate = block + 8 * byte + k_lowest(bits), found = hits->count;
                if (k_verify_candidate(p, m, t, candidate, hits))
                    return 1;
                misses->count += found == hits->count;
                misses->last = found == hits->count ? candidate : misses->last;
            } while ((bits &= bits - 1) != 0);
        } while ((bytes &= bytes - 1) != 0);
        if (SL_SELDOM(k_is_lesson_due(misses, block + K_BLOCK))) {
            *next = block + K_BLOCK;
            break;
        }
    }
    return 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k;
    const size_t starts = n - m + 1;
    k_sieve sieve;
    k_queue queue;
    k_misses misses = {0, 0, 0, 0};
    size_t next = 0, segment_end = 0;
    sieve.window = 0;
    while (starts - next >= 3 * K_BLOCK) {
        if (next >= segment_end) {
            k_choose_planes(&sieve, p, m, t + next);
            segment_end = next + K_SEGMENT;
            misses.count = misses.lessons = 0, misses.since = next;
        }
        const size_t aligned = next + k_gap(t + next + sieve.window, K_LANES);
        if (k_search_range(p, m, t, n, next, aligned, hits))
            return;
        /* A first match or a lesson may be near, so scans grow with the text passed. */
        const size_t passed = aligned - misses.since;
        const size_t most = hits->mode == SL_COUNT
                                ? k_min(8 * passed + 32 * K_BLOCK, K_SEGMENT)
                                : k_min(passed / 2 + 8 * K_BLOCK, K_SEGMENT / 32);
        const size_t wanted = k_min(starts - aligned - K_BLOCK, most) / K_BLOCK;
        next = aligned + k_scan(&sieve, m, t + aligned + sieve.window, wanted, &queue) * K_BLOCK;
        if (k_verify_queue(p, m, t, aligned, &queue, &misses, &next, hits))
            return;
        if (!k_is_lesson_due(&misses, next))
            continue;
        if (misses.lessons >= K_HOPEFUL_LESSONS &&
            misses.count * K_HOPELESS_BYTES > next - misses.since && sl_gives_up_now(hits, next))
            return;
        k_learn(&sieve, p, m, t + misses.last, t + next - K_BLOCK);
        misses.count = 0, misses.since = next, misses.lessons++;
    }
    k_search_range(p, m, t, n, next, starts, hits);
}
