/* answers SEED ROUNDS: every call against a plain search, with text and pattern against
 * unreadable pages. It needs only the C library, so that any compiler and sanitizer can build it.
 */
#include "calls.h"

#include "../../system/random.h"

#include <sys/mman.h>
#include <unistd.h>

enum { ROOM = 5 << 16 }; /* a multiple of every page size */

static uint8_t text[ROOM], pattern[ROOM];
static uint8_t *text_pen, *pattern_pen;
static sl_random draws;

static size_t below(size_t bound) {
    REQUIRE(bound > 0);
    return sl_random_below(&draws, bound);
}

static uint8_t *new_pen(void) {
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *memory = mmap(NULL, ROOM + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(memory != MAP_FAILED && mprotect(memory + page, ROOM, PROT_READ | PROT_WRITE) == 0);
    return memory + page;
}

static void compare(const char *call, size_t got, size_t expected, size_t n, size_t m) {
    if (got == expected)
        return;
    fprintf(stderr, "%s gave %zd, not %zd, for m = %zu '%.*s' in n = %zu '%.*s'\n", call,
            (ssize_t)got, (ssize_t)expected, m, m < 80 ? (int)m : 80, (const char *)pattern, n,
            n < 300 ? (int)n : 300, (const char *)text);
    exit(1);
}

static size_t offset_in(const uint8_t *t, const void *match) {
    return match ? (size_t)((const uint8_t *)match - t) : SIZE_MAX;
}

static void check_at(uint8_t *t, size_t n, uint8_t *p, size_t m, size_t first, size_t count) {
    memcpy(t, text, n);
    memcpy(p, pattern, m);
    compare("memmem", offset_in(t, sl_memmem(t, n, p, m)), first, n, m);
    compare("count", sl_count(t, n, p, m), count, n, m);
    sl_finder *finder = sl_finder_new(p, m);
    REQUIRE(finder && memcmp(p, pattern, m) == 0);
    memset(p, '?', m); /* the finder has its own copy */
    compare("finder_find", offset_in(t, sl_finder_find(finder, t, n)), first, n, m);
    compare("finder_count", sl_finder_count(finder, t, n), count, n, m);
    sl_finder_free(finder);
    REQUIRE(memcmp(t, text, n) == 0);
}

/* Against the page before, against the page after, and between bytes that would finish a match. */
static void expect(size_t n, size_t m, size_t first, size_t count) {
    check_at(text_pen, n, pattern_pen, m, first, count);
    check_at(text_pen + ROOM - n, n, pattern_pen + ROOM - m, m, first, count);
    uint8_t *t = text_pen + m + below(64);
    memcpy(t - m, pattern, m);
    memcpy(t + n, pattern + (m > 1), m - (m > 1));
    check_at(t, n, pattern_pen + below(64), m, first, count);
}

#ifndef USUAL_CALLS
static size_t matches[ROOM + 1];

static uint8_t in_case(uint8_t byte, int caseless) {
    return caseless && byte >= 'A' && byte <= 'Z' ? (uint8_t)(byte + 32) : byte;
}

static size_t list_plainly(size_t n, size_t m, int caseless) {
    static uint8_t t[ROOM], p[ROOM];
    size_t count = 0;
    for (size_t i = 0; i < n || i < m; i++)
        t[i] = in_case(text[i], caseless), p[i] = in_case(pattern[i], caseless);
    for (size_t start = 0; start + m <= n; start++)
        if (m == 0 || (t[start] == p[0] && memcmp(t + start, p, m) == 0))
            matches[count++] = start;
    return count;
}

/* From a random start, into room that ends at an unreadable page. */
static void check_list(const sl_finder *finder, const uint8_t *t, size_t n, size_t m,
                       size_t count) {
    static uint8_t *pen;
    pen = pen ? pen : new_pen();
    const size_t capacity = 1 + count / 64 + below((size_t)1 << below(12));
    size_t *offsets = (size_t *)(pen + ROOM) - capacity, from = below(4) ? 0 : below(n + 3);
    size_t next = 0, listed;
    while (next < count && matches[next] < from)
        next++;
    while ((listed = sl_finder_list(finder, t, n, &from, offsets, capacity)) > 0) {
        REQUIRE(listed <= capacity);
        for (size_t i = 0; i < listed; i++, next++)
            compare("finder_list", offsets[i], next < count ? matches[next] : SIZE_MAX, n, m);
    }
    compare("finder_list, in all,", next, count, n, m);
    REQUIRE(sl_finder_list(finder, t, n, &from, offsets, capacity) == 0);
}

static void check_in_case(size_t n, size_t m, int caseless) {
    const size_t count = list_plainly(n, m, caseless), first = count ? matches[0] : SIZE_MAX;
    const size_t at_end = below(2);
    const uint8_t *t = memcpy(text_pen + at_end * (ROOM - n), text, n);
    const uint8_t *p = memcpy(pattern_pen + at_end * (ROOM - m), pattern, m);
    sl_finder *finder = (caseless ? sl_finder_new_caseless : sl_finder_new)(p, m);
    REQUIRE(finder);
    check_list(finder, t, n, m, count);
    if (caseless) {
        compare("memcasemem", offset_in(t, sl_memcasemem(t, n, p, m)), first, n, m);
        compare("caseless find", offset_in(t, sl_finder_find(finder, t, n)), first, n, m);
        compare("caseless count", sl_finder_count(finder, t, n), count, n, m);
    }
    sl_finder_free(finder);
}

/* The NUL is the last readable byte, or else the pattern follows it, at any place in a page. */
static const char *as_string(uint8_t *pen, const uint8_t *bytes, size_t size, size_t m) {
    const size_t bait = below(2) ? 0 : below(m < 64 ? m + 1 : 64), gap = bait ? below(4096) : 0;
    uint8_t *string = below(8) ? pen + ROOM - gap - bait - size - 1 : pen;
    memcpy(string, bytes, size);
    string[size] = 0;
    memcpy(string + size + 1, pattern, bait);
    return (const char *)string;
}

static void check_strings(size_t n, size_t m, int caseless) {
    for (size_t i = 0; i < n || i < m; i++)
        text[i] = text[i] ? text[i] : 1, pattern[i] = pattern[i] ? pattern[i] : 1;
    const size_t first = list_plainly(n, m, caseless) ? matches[0] : SIZE_MAX;
    const char *t = as_string(text_pen, text, n, m), *p = as_string(pattern_pen, pattern, m, m);
    const char *match = (caseless ? sl_strcasestr : sl_strstr)(t, p);
    compare(caseless ? "strcasestr" : "strstr", offset_in((const uint8_t *)t, match), first, n, m);
}

/* This spoils text and pattern. It flips the bit of case in letters, and in a few other bytes. */
static void check_other_calls(size_t n, size_t m) {
    check_in_case(n, m, 0);
    check_strings(n, m, 0);
    for (size_t i = 0, bits = below(SIZE_MAX); i < n; i++)
        if ((uint8_t)((text[i] | 32) - 'a') < 26 && (bits >> i % 61 & 1))
            text[i] ^= 32;
    for (size_t flips = below(3); flips > 0 && m > 0; flips--)
        pattern[below(m)] ^= 32;
    check_in_case(n, m, 1);
    check_strings(n, m, 1);
}

/* Of all pairs of bytes that differ in the bit of case, only letters match, wherever they stand. */
static void check_case_of_every_byte(void) {
    for (size_t byte = 0; byte < 256; byte++) {
        for (size_t m = 1; m < 40; m += 1 + m / 3) {
            const size_t n = m + below(200), start = below(n - m + 1), place = below(m);
            memset(text, 'x', n);
            memset(pattern, 'X', m);
            pattern[place] = (uint8_t)byte, text[start + place] = (uint8_t)(byte ^ 32);
            check_in_case(n, m, 1);
            check_strings(n, m, 1);
        }
    }
    for (size_t size = 0; size < 9; size++)
        check_other_calls(size / 3, size % 3);
    size_t from = 0;
    sl_finder *finder = sl_finder_new("a", 1);
    REQUIRE(sl_finder_list(finder, "a", 1, &from, NULL, 0) == 0 && from == 0);
    sl_finder_free(finder);
}
#else
#define check_other_calls(n, m) ((void)0)
#define check_case_of_every_byte() ((void)0)
#endif

static void expect_as_plain(size_t n, size_t m) {
    size_t first = SIZE_MAX, count = 0;
    for (size_t start = 0; start + m <= n; start++)
        if (text[start] == pattern[0] && memcmp(text + start, pattern, m) == 0 && count++ == 0)
            first = start;
    expect(n, m, first, count);
    check_other_calls(n, m);
}

static uint8_t *put(uint8_t *to, const char *unit, size_t times) {
    return repeat(to, unit, strlen(unit), strlen(unit) * times);
}

static void expect_word(const uint8_t *end, const char *word, size_t first, size_t count) {
    put(pattern, word, 1);
    expect((size_t)(end - text), strlen(word), first, count);
}

static void check_edges(void) {
    expect_word(put(text, "north", 1), "", 0, 6);
    expect_word(text, "", 0, 1);
    expect_word(text, "a", SIZE_MAX, 0);
    expect_word(put(text, "north", 1), "northern", SIZE_MAX, 0);
    REQUIRE(sl_memmem(NULL, 0, "a", 1) == NULL && sl_count(NULL, 0, NULL, 0) == 1);
    sl_finder *empty = sl_finder_new(NULL, 0);
    REQUIRE(empty && sl_finder_find(empty, text, 3) == text &&
            sl_finder_count(empty, NULL, 0) == 1);
    sl_finder_free(empty);
    sl_finder_free(NULL);
    REQUIRE(sl_finder_new(pattern, SIZE_MAX - 8) == NULL);
}

/* Faults that users have reported of other searches. */
static void check_reported(void) {
    static const char kettle[] = "red-kettle";
    REQUIRE(!sl_memmem(kettle, 9, "kettle", 6) && sl_memmem(kettle, 10, "kettle", 6) == kettle + 4);
    expect_word(put(put(text, ".", 61), "qr", 1), "qrs", SIZE_MAX, 0);
    expect_word(text + 63, "qrst", SIZE_MAX, 0);
    for (size_t i = 1; i <= 130; i++) {
        put(put(text, "x", i), "k", 1);
        repeat(pattern, "k", 2, 2); /* with its NUL */
        expect(i + 1, 2, SIZE_MAX, 0);
    }
    uint8_t *end = text;
    for (size_t i = 0; i < 4; i++)
        end = put(put(end, ".", 63), "q", 1);
    expect_word(put(end, "z", 1), "qz", 255, 1);
    for (size_t i = 0; i <= 80; i++)
        for (size_t j = 0; j <= 80; j++)
            expect_word(put(put(put(text, "e", i), "k_lock_table", 1), "e", j), "lock_table", i + 2,
                        1);
    expect_word(put(text, "TATATATCTATAT", 1), "TATAT", 0, 3);
    expect_word(put(text, "north", 1), "th", 3, 1);
    expect_word(text + 5, "north", 0, 1);
    end = text;
    for (size_t i = 0; i < 5; i++)
        end = put(put(end, "ab-", 19), "ax-", 1);
    repeat(pattern, "ab-", 3, 62);
    expect((size_t)(put(end, "ab-", 22) - text), 62, 300, 2);
    for (size_t i = 0; i < 3 * 256; i++)
        text[i] = (uint8_t)~i;
    repeat(pattern, "\x01\x00\xff", 3, 3);
    expect(3 * 256, 3, 254, 2);
}

/* A match at the end of every short text, after a window that differs from it in one byte. */
static void check_near_misses(void) {
    for (size_t m = 1; m <= 70; m++) {
        for (size_t flaw = 0; flaw < m; flaw++) {
            const size_t n = 2 * m + below(flaw % 2 ? 300 : 32);
            for (size_t j = 0; j < m; j++)
                pattern[j] = (uint8_t)('0' + j);
            memset(text, ' ', n);
            uint8_t *near = memcpy(text + below(n - 2 * m + 1), pattern, m);
            near[flaw] = '!';
            memcpy(text + n - m, pattern, m);
            expect(n, m, n - m, 1);
            expect((size_t)(near - text) + m, m, SIZE_MAX, 0);
        }
    }
}

/* A long text is searched in parts: the nearest starts, a head, and windows of a string. */
static void check_the_seams(void) {
    static const size_t seams[] = {32,   256,   768,   1536,         2048 + 50,
                                   4096, 16384, 32768, 32768 + 4096, 32768 + 16384};
    for (size_t i = 0; i < sizeof seams / sizeof *seams; i++) {
        for (size_t start = seams[i] - 12; start <= seams[i] + 1; start++) {
            memset(text, '.', 70000);
            put(text + start, "0123456789", 1);
            expect_word(text + 70000, "0123456789", start, 1);
            check_other_calls(start + 4000, 10);
        }
    }
}

static void draw_text(size_t n) {
    static const size_t alphabets[] = {1, 2, 3, 4, 20, 256};
    const size_t letters = alphabets[below(6)], lowest = below(2) ? below(256) : 'W',
                 kind = below(5);
    const size_t period = kind == 0 ? 1 + below(40) : n;
    for (size_t i = 0; i < n; i++)
        text[i] = i < period ? (uint8_t)(lowest + below(letters)) : text[i - period];
    if (kind == 1)
        fibonacci(text, n);
    for (size_t bursts = kind == 2 ? below(6) : 0; bursts > 0; bursts--) {
        const size_t from = below(n);
        repeat(text + from, "aaaaaaabAa", 1 + below(10), below(n - from) / 2);
    }
    for (size_t flaws = below(4); flaws > 0 && n > 0; flaws--)
        text[below(n)] ^= 3;
}

static void check_random(void) {
    static const size_t longest[] = {40, 100, 300, 300, 1500, 1500, 9000, 70000, 280000};
    const size_t n = 1 + below(longest[below(below(8) ? 7 : 9)]);
    const size_t most = (size_t)4 << below(n > 9000 ? 8 : 10), m = 1 + below(most < n ? most : n);
    draw_text(n);
    const size_t places[] = {0, n - m, below(n - m + 1), below(n - m + 1)};
    const size_t place = places[below(4)], flaw = below(m);
    memcpy(pattern, text + place, m);
    if (below(2))
        pattern[flaw] ^= 3;
    if (below(2))
        text[place + flaw] = pattern[flaw];
    expect_as_plain(n, m);
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    draws.state = strtoull(argv[1], NULL, 10);
    text_pen = new_pen();
    pattern_pen = new_pen();
    check_edges();
    check_reported();
    check_near_misses();
    check_the_seams();
    check_case_of_every_byte();
    for (long rounds = strtol(argv[2], NULL, 10); rounds > 0; rounds--)
        check_random();
    return 0;
}
