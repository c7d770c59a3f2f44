/* Searches hostile inputs under callgrind, and has it dump each search's instruction count with the
 * label "INPUT MODE N M WHO". WHO is "ours", or "two-way" for an export of that kernel alone. */
#include "calls.h"

#include <valgrind/callgrind.h>

void *linear_memmem(const void *text, size_t n, const void *pattern, size_t m);
size_t linear_count(const void *text, size_t n, const void *pattern, size_t m);

static uint8_t text[4000000], pattern[100001];

static size_t measure(const char *input, int counting, size_t n, size_t m, int ours) {
    char label[100];
    snprintf(label, sizeof label, "%s %s %zu %zu %s", input, counting ? "count" : "first", n, m,
             ours ? "ours" : "two-way");
    CALLGRIND_START_INSTRUMENTATION;
    CALLGRIND_ZERO_STATS;
    const size_t answer = counting
                              ? (ours ? sl_count : linear_count)(text, n, pattern, m)
                              : (uintptr_t)(ours ? sl_memmem : linear_memmem)(text, n, pattern, m);
    CALLGRIND_DUMP_STATS_AT(label);
    return answer;
}

static void race(const char *input, size_t n, size_t m) {
    for (int counting = 0; counting < 2; counting++)
        REQUIRE(measure(input, counting, n, m, 1) == measure(input, counting, n, m, 0));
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
        REQUIRE(!measure("zeros", 0, sizeof text, 2 * k + 1, 1));
        REQUIRE(!measure("zeros", 1, sizeof text, 2 * k + 1, 1));
    }
    /* Bytes that are rare in prose fill this text. */
    repeat(text, "\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0e", 16, 1 << 20);
    repeat(pattern, "\0\0\0et\0\0\0", 8, 8);
    race("binary", 1 << 20, 8);
    for (size_t n = 20000; n <= 80000; n *= 4)
        for (size_t m = 10; m <= 1000; m *= 10)
            race_hostile(n, m);
    return 0;
}
