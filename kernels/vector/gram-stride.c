/* Gram stride: a match holds all of the pattern's grams, so it is enough to look at one gram of
 * text in each stride of about m bytes. A hash table gives the offsets at which the pattern may
 * have that gram, and each is a candidate. Most of the text is never read.
 *
 * gram: bytes in a gram; `auto` chooses by the pattern.
 * span: bounds the stride, and so the work of preparing.
 * slots: the table has two to this power.
 * ahead: strides to prefetch ahead. */
#include "kernel.h"
#include "probe/fall_back.h"

#define K_ABOUT                                                                                    \
    .name = "gram-stride", .family = "vector", .reference = "skiploop",                            \
    .min_length = 2 * K_SHORTEST_GRAM - 1, .worst_case = SL_YIELDING,                              \
    .axes =                                                                                        \
        "isa=portable,sse2,avx2,avx512,neon gram=auto,8,16 span=1024,256,2048 slots=13,11,12,14 "  \
        "ahead=16,0,32"

#ifdef K_GRAM_16
#define K_SHORTEST_GRAM 16
#else
#define K_SHORTEST_GRAM 8
#endif

/* A link to a gram of the pattern: its offset, and a bit that makes the high byte a mark. */
typedef uint16_t k_link;
#define K_LINKED 0x8000

typedef struct {
    k_link last[1 << K_SLOTS]; /* by hash: the last gram with it */
    k_link before[K_SPAN];     /* by offset: the gram before with the same hash */
    size_t gram, stride;
} k_tables;

K_INLINE size_t k_hash(const uint8_t *gram, size_t bytes) {
    uint64_t word = k_load64(gram);
    if (bytes == 16) { /* the turn lets the bits of a small alphabet fall between one another */
        const uint64_t second = k_load64(gram + 8);
        word += second << 27 | second >> 37;
    }
    return (size_t)(SL_HEAVY(word * UINT64_C(0x9e3779b97f4a7c15)) >> (64 - K_SLOTS));
}

K_INLINE void k_insert(k_tables *k, size_t slot, size_t offset) {
    SL_WRITE(k->before[offset], SL_READ(k->last[slot]));
    SL_WRITE(k->last[slot], (k_link)(K_LINKED + offset));
}

K_INLINE void k_insert_all(k_tables *k, const uint8_t *p, size_t bytes) {
    for (size_t offset = 0, end = k->stride; offset < end; offset += 8) {
        size_t slot[8]; /* hashed before any is stored, so that no load waits for a store */
        K_UNROLLED(i, 8, slot[i] = k_hash(p + offset + i, bytes));
        K_UNROLLED(i, 8, k_insert(k, slot[i], offset + i));
    }
}

/* Too many of the text's 8-byte grams occur in a pattern that is long, or has very few letters:
 * three letters make only 6,561, fewer than the table has slots. */
K_INLINE size_t k_gram_bytes(const uint8_t *p, size_t m) {
#ifdef K_GRAM_AUTO
    if (m < 32)
        return 8;
    uint64_t letters = 0;
    for (size_t j = 0; j < 32; j++)
        letters |= (uint64_t)1 << SL_READ(p[j]) % 64;
    return m >= 384 || k_popcount(letters) <= 3 ? 16 : 8;
#else
    (void)p, (void)m;
    return K_GRAM;
#endif
}

K_INLINE void k_prepare(k_tables *k, const k_sym *p, size_t m, const sl_hints *hints) {
    (void)hints;
    k->gram = k_gram_bytes(p, m);
    /* A multiple of the gram keeps every load aligned. */
    k->stride = k_min(m - k->gram + 1, K_SPAN - 1) & (0 - k->gram);
    memset((void *)(uintptr_t)SL_TOUCH(k->last, sizeof k->last), 0, sizeof k->last);
    if (k->gram == 8)
        k_insert_all(k, p, 8);
    else
        k_insert_all(k, p, 16);
}

/* Nonzero if the table has the hash of the gram at *address, which moves on by a stride. */
K_INLINE uint8_t k_look(const k_tables *k, uintptr_t *address, size_t stride, size_t bytes) {
    const uint8_t *gram = (const uint8_t *)*address;
    *address = k_opaque(*address + SL_SHIFT(stride));
    if (K_AHEAD > 0)
        k_prefetch(gram, K_AHEAD * stride);
    const k_link linked = K_LINKED;
    const size_t high_byte = *(const uint8_t *)&linked == 0; /* in either byte order */
    return SL_READ(((const uint8_t *)&k->last[k_hash(gram, bytes)])[high_byte]);
}

K_INLINE void k_mark_grams(const k_tables *k, const uint8_t *first, size_t count, size_t bytes,
                           uint8_t *marks) {
    const size_t stride = k->stride;
    uintptr_t address = (uintptr_t)first;
    size_t done = 0;
    for (; done + 8 <= count; done += 8)
        K_UNROLLED(i, 8, marks[done + i] = k_look(k, &address, stride, bytes));
    for (; done < count; done++)
        marks[done] = k_look(k, &address, stride, bytes);
}

/* Lists those of `count` grams, a stride apart, whose hash is in the table. */
K_OUTLINE void k_scan(const k_tables *k, const uint8_t *first, size_t count, k_list *list) {
    uint8_t marks[K_MOST_MARKS];
    if (k->gram == 8)
        k_mark_grams(k, first, count, 8, marks);
    else
        k_mark_grams(k, first, count, 16, marks);
    k_list_bytes(list, marks, count);
}

/* Most marks have one link, to a start that does not begin as the pattern does. This drops them
 * with no branch, so that their cache misses overlap. The list's grams count from `at`. */
K_INLINE void k_drop_unlikely(const k_tables *k, const uint8_t *p, size_t m, const uint8_t *t,
                              size_t n, size_t at, k_list *list) {
    const uint64_t head = k_load64(p);
    size_t kept = 0;
    for (size_t i = 0; i < list->count; i++) {
        const uint16_t index = list->index[i];
        const size_t gram = at + index * k->stride;
        const size_t offset = (size_t)SL_READ(k->last[k_hash(t + gram, k->gram)]) - K_LINKED;
        const size_t start = k_min(gram - offset, n - m); /* it wraps if it is before the text */
        list->index[kept] = index;
        kept += (size_t)(SL_EQUAL(k_load64(t + start), head) | (SL_READ(k->before[offset]) != 0));
    }
    list->count = kept;
}

/* Where pattern and text repeat their grams, as records do, a scan can be the faster. It passes
 * this many bytes in the 8 ns that following a link takes (Zen 3, AVX2; Zen 5, AVX-512). */
#define K_BYTES_A_LINK (8 * K_LANES)
/* These cost as much as two of the shortest scans; 8 to 24 measure alike. */
#define K_SPARE_LINKS 16
#define K_LEAST_SCAN 1024
#define K_MOST_SCAN 8192        /* for more, the fall-back earns back its start */
#define K_FALL_BACK_START 16384 /* bytes that it could pass in the time that it takes to start */

typedef struct {
    size_t due;         /* the start that a scan would have reached in the time that links took */
    size_t spent;       /* on marks and links, in bytes that a scan would have passed */
    sl_stretch scanned; /* the last stretch that was scanned instead */
    size_t offsets[K_MOST_PROBES];
} k_follower;

/* Scans a stretch from `start`, in place of following links. Nonzero: stop. */
K_INLINE int k_scan_instead(const uint8_t *p, size_t m, const uint8_t *t, size_t n, size_t start,
                            k_follower *f, sl_hits *hits) {
    sl_next_stretch(&f->scanned, start, n - m + 1, K_LEAST_SCAN, 2, K_MOST_SCAN / 2);
    f->due = 0, f->spent += f->scanned.length;
    return (f->scanned.length > K_MOST_SCAN && sl_gives_up_now(hits, start)) ||
           k_settle_with(f->offsets, p, m, t, n, start, f->scanned.end, 0, hits);
}

/* A gram of text that the table lacks rules out the windows in whose first stride it lies. Gives
 * the least offset that one of three grams after it leaves for the gram at `at`. */
K_INLINE size_t k_least_offset(const k_tables *k, const uint8_t *t, size_t n, size_t at) {
    const size_t gap = k->stride / 8;
    size_t least = 0;
    if (n - at >= 3 * gap + k->gram)
        K_UNROLLED(i, 3, const size_t distance = (3 - i) * gap;
                   const k_link link = SL_READ(k->last[k_hash(t + at + distance, k->gram)]);
                   least ^= (least ^ (k->stride - distance)) & k_mask_if(link == 0));
    return least;
}

/* Settles the starts that put a gram of the pattern on the gram at `at`. Nonzero: stop. */
K_INLINE int k_follow(const k_tables *k, const uint8_t *p, size_t m, const uint8_t *t, size_t n,
                      size_t at, k_follower *f, sl_hits *hits) {
    k_link link = SL_READ(k->last[k_hash(t + at, k->gram)]);
    const int repeats = f->due > at || SL_READ(k->before[link - K_LINKED]) != 0;
    const size_t least = SL_SELDOM(repeats) ? k_least_offset(k, t, n, at) : 0;
    f->due = (f->due > at ? f->due : at) + K_BYTES_A_LINK / 2;
    f->spent += 3 * K_BYTES_A_LINK;
    while (link >= K_LINKED + least && at >= f->scanned.end) { /* offsets fall, so starts rise */
        const size_t offset = (size_t)link - K_LINKED, start = at - offset;
        link = SL_READ(k->before[offset]);
        if (start > n - m || start < f->scanned.end) /* it wraps if it is before the text */
            continue;
        f->due += K_BYTES_A_LINK, f->spent += K_BYTES_A_LINK;
        if (f->due > at + K_SPARE_LINKS * K_BYTES_A_LINK
                ? k_scan_instead(p, m, t, n, start, f, hits)
            : SL_EQUAL(k_load64(t + start), k_load64(p))
                ? k_verify_candidate(p, m, t, start, hits)
                : sl_gives_up(hits, start + 1, K_CANDIDATE_WORK))
            return 1;
    }
    return 0;
}

K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    const size_t stride = k->stride;
    /* The gram at `at` settles the `stride` starts up to `at`. */
    size_t at = stride - k->gram + (k_gap(t, 16) & (k->gram - 1));
    k_list marked;
    k_follower follower = {0, 0, {0, 0}, {0}};
    k_first_offsets(follower.offsets, p, m);
    size_t group = hits->mode == SL_COUNT ? 128 : 32; /* a first match may be near */
    for (size_t left = (n - m + stride - 1 - at) / stride + 1; left > 0;) {
        const size_t grams = k_min(left, group), from = at + 1 - k_min(at + 1, stride);
        if (follower.spent > K_FALL_BACK_START &&
            sl_gives_up_now(hits, from > follower.scanned.end ? from : follower.scanned.end))
            return;
        k_scan(k, t + at, grams, &marked);
        follower.spent += marked.count * K_BYTES_A_LINK;
        k_drop_unlikely(k, p, m, t, n, at, &marked);
        for (size_t i = 0; i < marked.count; i++)
            if (k_follow(k, p, m, t, n, at + marked.index[i] * stride, &follower, hits))
                return;
        follower.spent -= k_min(follower.spent, grams * stride);
        at += grams * stride;
        left -= grams;
        group = k_min(2 * group, K_MOST_MARKS);
    }
}
