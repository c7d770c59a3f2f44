/* Searches hostile inputs under callgrind, and has it dump each search's instruction count with the
 * label "INPUT MODE N M WHO". WHO is "ours", or "two-way" for an export of that kernel alone.
 * MODE "list", "string" and "caseless-..." are the other calls, which have no such rival. */
#include "calls.h"

#include <valgrind/callgrind.h>

void *linear_memmem(const void *text, size_t n, const void *pattern, size_t m);
size_t linear_count(const void *text, size_t n, const void *pattern, size_t m);

static uint8_t text[4000001], pattern[100002];

typedef enum {
    FIRST,
    COUNT,
    LIST,
    STRING,
    CASELESS_FIRST,
    CASELESS_COUNT,
    CASELESS_STRING,
    MODES
} mode;
static const char *const mode_names[MODES] = {
    "first", "count", "list", "string", "caseless-first", "caseless-count", "caseless-string"};

static size_t list_all(const sl_finder *finder, size_t n) {
    static size_t offsets[80000];
    size_t count = 0, from = 0, listed;
    while ((listed = sl_finder_list(finder, text, n, &from, offsets, 80000)) > 0)
        count += listed;
    return count;
}

static size_t search(mode how, const sl_finder *finder, size_t n, size_t m, int ours) {
    switch (how) {
    case FIRST:
        return (uintptr_t)(ours ? sl_memmem : linear_memmem)(text, n, pattern, m);
    case COUNT:
        return (ours ? sl_count : linear_count)(text, n, pattern, m);
    case LIST:
        return list_all(finder, n);
    case CASELESS_FIRST:
        return (uintptr_t)sl_memcasemem(text, n, pattern, m);
    case CASELESS_COUNT:
        return sl_finder_count(finder, text, n);
    default:
        return (uintptr_t)(how == STRING ? sl_strstr : sl_strcasestr)((char *)text,
                                                                      (char *)pattern);
    }
}

static size_t measure(const char *input, mode how, size_t n, size_t m, int ours) {
    char label[100];
    snprintf(label, sizeof label, "%s %s %zu %zu %s", input, mode_names[how], n, m,
             ours ? "ours" : "two-way");
    sl_finder *finder = (how == LIST ? sl_finder_new : sl_finder_new_caseless)(pattern, m);
    const uint8_t after_text = text[n], after_pattern = pattern[m];
    text[n] = pattern[m] = 0;
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_ZERO_STATS;
    const size_t answer = search(how, finder, n, m, ours);
    CALLGRIND_DUMP_STATS_AT(label);
    text[n] = after_text, pattern[m] = after_pattern;
    sl_finder_free(finder);
    return answer;
}

/* The inputs have no capitals, so ignoring case changes no answer. */
static void race(const char *input, size_t n, size_t m) {
    const size_t first = measure(input, FIRST, n, m, 0), count = measure(input, COUNT, n, m, 0);
    for (mode how = FIRST; how < (memchr(pattern, 0, m) ? STRING : MODES); how++) {
        const int counts = how == COUNT || how == LIST || how == CASELESS_COUNT;
        REQUIRE(measure(input, how, n, m, 1) == (counts ? count : first));
    }
}

/* A burst of false candidates, then 1 or 3 MB of other letters; and those alone, as "calm-...". */
static void race_burst(const char *input, const char *unit, size_t m) {
    char calm[40];
    snprintf(calm, sizeof calm, "calm-%s", input);
    for (uint32_t i = 0, state = 1; i < sizeof text; i++)
        text[i] = (uint8_t)('c' + ((state = state * 1664525 + 1013904223) >> 8) % 24);
    for (int burst = 0; burst < 2; burst++) {
        repeat(text, unit, strlen(unit), burst ? 5000 : 0);
        for (size_t n = 1000000; n <= 3000000; n += 2000000)
            for (mode how = FIRST; how < MODES; how++)
                REQUIRE(!measure(burst ? input : calm, how, n, m, 1));
    }
}

static void race_bursts(void) {
    char runs[401] = {0};
    memset(runs, 'a', 399);
    runs[399] = 'b';
    memset(pattern, 'a', 400);
    race_burst("burst-of-runs", runs, 400); /* no filter can reject these: Two-Way must */
    pattern[131] = 'b';
    race_burst("burst-of-a", "a", 256); /* the fall-back learns the b */
}

/* The pattern is the start of the text, with the byte at `flaw` changed unless that is m. */
static void race_prefix(const char *input, size_t n, size_t m, size_t flaw) {
    memcpy(pattern, text, m);
    pattern[flaw] ^= 'a' ^ 'b';
    race(input, n, m);
}

static void race_hostile(size_t n, size_t m) {
    memset(text, 'a', n);
    race_prefix("same", n, m, m);
    race_prefix("b-first", n, m, 0);
    race_prefix("b-inside", n, m, m / 2 + 1);
    race_prefix("b-last", n, m, m - 1);
    /* Each window fails at another offset, so no filter can learn to reject them. */
    memset(pattern, 'a', m);
    for (size_t i = m - 1; i < n; i += m)
        text[i] = 'b';
    race("short-runs", n, m);
    repeat(text, "aaaaaab", 7, n);
    race_prefix("periodic", n, m, m);
    race_prefix("periodic-flawed", n, m, m - 2);
    fibonacci(text, n);
    race_prefix("fibonacci", n, m, m);
    race_prefix("fibonacci-flawed", n, m, m - 2);
}

int main(void) {
    memset(text, '0', sizeof text);
    for (size_t k = 50; k <= 50000; k *= 1000) {
        memset(pattern, '0', 2 * k + 1);
        pattern[k] = '1';
        REQUIRE(!measure("zeros", FIRST, sizeof text - 1, 2 * k + 1, 1));
        REQUIRE(!measure("zeros", COUNT, sizeof text - 1, 2 * k + 1, 1));
    }
    /* Bytes that are rare in prose fill this text. */
    repeat(text, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0e", 16, 1 << 20);
    repeat(pattern, "\0\0\0et\0\0\0", 8, 8);
    race("binary", 1 << 20, 8);
    for (size_t n = 20000; n <= 80000; n *= 4)
        for (size_t m = 10; m <= 1000; m *= 10)
            race_hostile(n, m);
    race_bursts();
    return 0;
}
