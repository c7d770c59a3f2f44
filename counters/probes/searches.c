#include "counters/probes/searches.h"

#include "system/random.h"

#include <string.h>

#if defined(__x86_64__)
#include <emmintrin.h>
#endif

enum { TEXT_BYTES = 64 << 10, PATTERNS = 4, PATTERN_BYTES = 8, ALPHABET = 256 };

typedef size_t counter(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n);

struct sl_probe_search {
    counter *count;
    size_t matches;
    uint8_t patterns[PATTERNS][PATTERN_BYTES], text[TEXT_BYTES];
};

static inline bool matches_at(const uint8_t *pattern, size_t m, const uint8_t *window) {
    size_t agreed = 0;
    while (agreed < m && pattern[agreed] == window[agreed])
        agreed++;
    return agreed == m;
}

static size_t brute_force(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    size_t count = 0;
    for (size_t start = 0; start + m <= n; start++)
        count += matches_at(pattern, m, text + start);
    return count;
}

static size_t horspool(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    size_t shifts[ALPHABET], count = 0;
    for (size_t byte = 0; byte < ALPHABET; byte++)
        shifts[byte] = m;
    for (size_t i = 0; i + 1 < m; i++)
        shifts[pattern[i]] = m - 1 - i;
    for (size_t end = m - 1; end < n; end += shifts[text[end]])
        if (text[end] == pattern[m - 1])
            count += matches_at(pattern, m - 1, text + end + 1 - m);
    return count;
}

static size_t morris_pratt(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    ptrdiff_t borders[PATTERN_BYTES + 1] = {-1}, agreed = -1;
    for (size_t i = 0; i < m; i++) {
        while (agreed >= 0 && pattern[agreed] != pattern[i])
            agreed = borders[agreed];
        borders[i + 1] = ++agreed;
    }
    size_t count = 0;
    agreed = 0;
    for (size_t i = 0; i < n; i++) {
        while (agreed >= 0 && pattern[agreed] != text[i])
            agreed = borders[agreed];
        if ((size_t)++agreed == m) {
            count++;
            agreed = borders[m];
        }
    }
    return count;
}

static size_t shift_or(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    uint32_t masks[ALPHABET], state = UINT32_MAX;
    memset(masks, 0xff, sizeof masks);
    for (size_t i = 0; i < m; i++)
        masks[pattern[i]] &= ~(UINT32_C(1) << i);
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        state = state << 1 | masks[text[i]];
        count += !(state & UINT32_C(1) << (m - 1) % 32);
    }
    return count;
}

static size_t bndm(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    uint32_t masks[ALPHABET] = {0};
    for (size_t i = 0; i < m; i++)
        masks[pattern[i]] |= UINT32_C(1) << (m - 1 - i);
    size_t count = 0;
    for (size_t start = 0; start + m <= n;) {
        size_t unread = m - 1;
        uint32_t factors = masks[text[start + unread]];
        while (factors && unread > 0)
            factors = factors << 1 & masks[text[start + --unread]];
        count += factors != 0;
        start += unread + 1;
    }
    return count;
}

static size_t first_letter(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    size_t count = 0;
    const uint8_t *const end = text + n - m + 1;
    for (const uint8_t *at = text; (at = memchr(at, pattern[0], (size_t)(end - at))); at++)
        count += matches_at(pattern, m, at);
    return count;
}

#if defined(__x86_64__)
static inline __m128i has_byte(const uint8_t *window, const uint8_t *pattern, size_t at) {
    return _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)(window + at)),
                          _mm_set1_epi8((char)pattern[at]));
}

static inline size_t filter(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n,
                            bool four_bytes) {
    size_t count = 0, start = 0;
    for (; start + m + sizeof(__m128i) <= n; start += sizeof(__m128i)) {
        const uint8_t *window = text + start;
        __m128i marks = has_byte(window, pattern, 0) & has_byte(window, pattern, m - 1);
        if (four_bytes)
            marks &= has_byte(window, pattern, 2) & has_byte(window, pattern, 4);
        for (unsigned left = (unsigned)_mm_movemask_epi8(marks); left; left &= left - 1)
            count += matches_at(pattern, m, window + __builtin_ctz(left));
    }
    return count + brute_force(pattern, m, text + start, n - start);
}

static size_t two_byte_filter(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    return filter(pattern, m, text, n, false);
}

static size_t four_byte_filter(const uint8_t *pattern, size_t m, const uint8_t *text, size_t n) {
    return filter(pattern, m, text, n, true);
}
#endif

static const struct {
    const char *name;
    counter *count;
    bool vector, seldom_branches;
} algorithms[] = {
    {"Horspool", horspool, false, false},
    {"brute force", brute_force, false, false},
    {"Morris-Pratt", morris_pratt, false, false},
    {"Shift-Or", shift_or, false, true},
    {"BNDM", bndm, false, true},
    {"memchr", first_letter, true, false},
#if defined(__x86_64__)
    {"SSE2 on 2 bytes", two_byte_filter, true, true},
    {"SSE2 on 4 bytes", four_byte_filter, true, true},
#endif
};

static const size_t alphabets[] = {26, 4};
enum { TEXTS = G_N_ELEMENTS(alphabets) };

size_t sl_probe_search_count(void) {
    return TEXTS * G_N_ELEMENTS(algorithms);
}

char *sl_probe_search_name(size_t index) {
    return g_strdup_printf("%s, %zu letters", algorithms[index / TEXTS].name,
                           alphabets[index % TEXTS]);
}

bool sl_probe_search_is_vector(size_t index) {
    return algorithms[index / TEXTS].vector;
}

bool sl_probe_search_is_learnable(size_t index) {
    return algorithms[index / TEXTS].seldom_branches || index % TEXTS == 0;
}

sl_probe_search *sl_probe_search_new(size_t index) {
    sl_probe_search *search = g_new0(sl_probe_search, 1);
    search->count = algorithms[index / TEXTS].count;
    sl_random random = {1};
    for (size_t i = 0; i < TEXT_BYTES; i++)
        search->text[i] = (uint8_t)('a' + sl_random_below(&random, alphabets[index % TEXTS]));
    for (size_t i = 0; i < PATTERNS; i++)
        memcpy(search->patterns[i],
               search->text + sl_random_below(&random, TEXT_BYTES - PATTERN_BYTES), PATTERN_BYTES);
    return search;
}

static void run(void *context, size_t first, size_t count) {
    (void)first;
    sl_probe_search *search = context;
    while (count--) {
        for (size_t i = 0; i < PATTERNS; i++)
            search->matches +=
                search->count(search->patterns[i], PATTERN_BYTES, search->text, TEXT_BYTES);
    }
}

static void warm(void *context) {
    run(context, 0, 1);
}

static uint64_t take_matches(void *context) {
    sl_probe_search *search = context;
    const uint64_t matches = search->matches;
    search->matches = 0;
    return matches;
}

sl_work sl_probe_search_work(sl_probe_search *search) {
    return (sl_work){.pieces = 1,
                     .sets = 1,
                     .warm = warm,
                     .run = run,
                     .take_answer = take_matches,
                     .context = search};
}
