/* What a compiled kernel offers its callers. Nothing here depends on an axis. */
#ifndef SL_INTERFACE_H
#define SL_INTERFACE_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define SL_INLINE static inline __attribute__((always_inline, unused))
#else
#define SL_INLINE static inline
#endif

#define SL_ABI 1
#define SL_NONE ((size_t)-1)     /* no such offset */
#define SL_DECLINED ((size_t)-2) /* from outside code: it does not take this pattern */
#define SL_TABLE_ALIGNMENT 64

/* Symbols that a padded kernel may read and write after the text. */
#define SL_PADDING(m) (2 * (m) + 256)

typedef enum { SL_COUNT, SL_FIRST, SL_ALL } sl_mode;

/* What is known of the text beforehand. Only `wildcard` and `ignore_case` may change a result. */
typedef struct {
    float frequency[256]; /* probability of each low byte */
    float t_slow;         /* cost of leaving a skip loop, in steps of that loop */
    int32_t wildcard;     /* pattern symbol that matches any other, or -1 */
    int32_t ignore_case;  /* nonzero: an ASCII letter matches itself in either case */
} sl_hints;

/* Where a search puts its matches, and why it stopped. */
typedef struct {
    sl_mode mode;
    size_t count;
    size_t first;    /* SL_FIRST: the match, or SL_NONE */
    size_t *offsets; /* SL_ALL: room for `capacity` >= 1 offsets */
    size_t capacity;
    size_t work;      /* symbols verified so far */
    size_t allowance; /* work allowed beyond SL_WORK_RATE a symbol passed, or SL_NONE for any */
    size_t resume;    /* if it stopped early, the first start not yet decided; else SL_NONE */
} sl_hits;

#define SL_WORK_RATE 4

SL_INLINE sl_hits sl_no_hits(sl_mode mode, size_t allowance) {
    const sl_hits hits = {mode, 0, SL_NONE, NULL, 0, 0, allowance, SL_NONE};
    return hits;
}

/* Records a match; SL_FIRST and SL_ALL need them in rising order. Nonzero: return now. */
SL_INLINE int sl_found(sl_hits *hits, size_t start) {
    hits->count++;
    if (hits->mode == SL_FIRST) {
        hits->first = start;
        return 1;
    }
    if (hits->mode == SL_ALL) {
        hits->offsets[hits->count - 1] = start;
        if (hits->count == hits->capacity) {
            hits->resume = start + 1;
            return 1;
        }
    }
    return 0;
}

/* Charges `work` verified symbols, when exactly the starts below `next` are decided.
 * Nonzero: return now, so that a linear search can take over at `next`. */
SL_INLINE int sl_gives_up(sl_hits *hits, size_t next, size_t work) {
    if (hits->allowance == SL_NONE)
        return 0;
    hits->work += work;
    if (hits->work <= hits->allowance + SL_WORK_RATE * next)
        return 0;
    hits->resume = next;
    return 1;
}

typedef enum {
    SL_QUADRATIC, /* O(nm), and cannot be stopped: never exported */
    SL_YIELDING,  /* charges all work beyond O(n) to sl_gives_up */
    SL_LINEAR
} sl_worst_case;

/* What a kernel makes of sl_hints.ignore_case. */
enum { SL_CASE_EXACT, SL_CASE_AS_HINTED, SL_CASE_IGNORED };

/* Lengths and offsets are in symbols. Callers keep m within the kernel's limits (n < m is fine),
 * and align `tables`. `prepare` is NULL without tables, and so is a mode that outside code lacks.
 */
typedef struct {
    uint32_t abi;
    const char *name;
    const char *family;
    const char *reference;
    const char *axes; /* "unroll=3,1-6 table=int,char": the first value is the default */
    size_t min_length;
    size_t max_length; /* 0: none */
    sl_worst_case worst_case;
    uint8_t symbol_bytes;
    uint8_t padded;      /* needs SL_PADDING(m) writable symbols after the text */
    uint8_t wildcards;   /* honours sl_hints.wildcard */
    uint8_t uses_t_slow; /* reads sl_hints.t_slow */
    uint8_t uncounted;   /* works outside the accessors, so it has no model counts */
    uint8_t letter_case; /* SL_CASE_EXACT, SL_CASE_AS_HINTED or SL_CASE_IGNORED */
    uint8_t terminated;  /* needs C strings: text and pattern hold no NUL, and one follows each */

    size_t (*table_bytes)(size_t m);
    void (*prepare)(void *tables, const void *pattern, size_t m, const sl_hints *hints);
    void (*release)(void *tables); /* only outside code allocates */
    size_t (*count)(const void *tables, const void *pattern, size_t m, const void *text, size_t n);
    size_t (*first)(const void *tables, const void *pattern, size_t m, const void *text, size_t n);
    /* Fills hits->offsets. The one entry that stops and resumes: it honours hits->allowance. */
    void (*all)(const void *tables, const void *pattern, size_t m, const void *text, size_t n,
                sl_hits *hits);
} sl_kernel;

/* Whether a kernel can search with that value of sl_hints.ignore_case. */
SL_INLINE int sl_takes_case(const sl_kernel *kernel, int ignore_case) {
    return kernel->letter_case != (ignore_case ? SL_CASE_EXACT : SL_CASE_IGNORED);
}

#endif
