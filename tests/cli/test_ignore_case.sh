#!/usr/bin/env bash
# Ignoring ASCII case, and searches of C strings, in find, run and verify.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

run() { skiploop run --counters clock --rounds 1 --repeat --json "$@"; }
finds() {
    exits 0 skiploop find "${@:2}"
    equal "$(paste -sd, out)" "$1"
}
# outcomes FILTER: of "KERNEL MATCHES" for a row that is ok, and else "KERNEL REASON".
outcomes() { holds "[.rows[] | \"\\(.kernel) \\(.matches // .reason)\"] | sort | $1"; }

# Only letters have case: not [ and {, nor Latin-1.
printf 'a[B A[b a{b \xe9 \xc9\0A[B' >text
for kernel in '' probe-scan strcasestr; do
    finds 0,4,16 ${kernel:+-k $kernel} --ignore-case -p 'a[b' text
    finds 1 ${kernel:+-k $kernel} --ignore-case --count --hex e9 text
done
finds 0,4,8,16 --ignore-case --any '?' -p 'a?B' text
finds 16 -k strstr -p 'A[B' text
refuses 2 'horspool: it cannot ignore case' skiploop find -k horspool --ignore-case -p a text
refuses 2 'needs --ignore-case' skiploop find -k strcasestr -p a text
refuses 2 'the pattern holds a NUL' skiploop find -k strstr --hex 00 text

for word in quota Quota QUOTA; do seq -f "line %g: disk $word" 100; done >app.log
rivals=(-k libc -k strstr -k strcasestr -k probe-scan)
for mode in count first all; do
    exits 0 run "${rivals[@]}" --text app.log --lines -p quota --mode $mode --ignore-case
    outcomes '. == ["libc it cannot ignore case", "probe-scan 300", "strcasestr 300",
                    "strstr it cannot ignore case"]'
    holds 'all(.rows[]; .workload.ignore_case)'
done
exits 0 run "${rivals[@]}" --text app.log -p quota
outcomes '. == ["libc 100", "probe-scan 100",
                "strcasestr it always ignores case, so it needs --ignore-case", "strstr 100"]'
holds 'all(.rows[]; .workload.ignore_case == false)'
exits 0 run -k libc -k strstr --text text -p 'A[B'
outcomes '. == ["libc 1", "strstr it takes C strings, and the text holds a NUL"]'
exits 0 run -k strstr --text app.log --hex 6100
outcomes '. == ["strstr it takes C strings, and a pattern holds a NUL"]'

# What is drawn or planted keeps its promise in either case.
exits 0 run -k strcasestr --ignore-case --text @random:aAbB:4K --lengths 1,8 --draw absent
holds '[.rows[].matches] == [0, 0]'
exits 0 run -k strcasestr --ignore-case --text @density:1K:8K -p AB
holds '.rows[0].matches == 8'

# A user's functions: their shape or their name tells what they take.
cat >house.c <<'EOF'
#include <stddef.h>
#include <string.h>
#include <strings.h>
char *my_strstr(const char *text, const char *pattern) {
    for (size_t m = strlen(pattern); *text; text++)
        if (*text == *pattern && strncmp(text, pattern, m) == 0)
            return (char *)text;
    return NULL;
}
char *my_strcasestr(const char *text, const char *pattern) {
    for (size_t m = strlen(pattern); *text; text++)
        if (strncasecmp(text, pattern, m) == 0)
            return (char *)text;
    return NULL;
}
/* Reads one byte past the NUL, which may be on another page. */
char *peeks(const char *text, const char *pattern) {
    char *match = my_strstr(text, pattern);
    return match || ((const volatile char *)text)[strlen(text) + 1] ? match : NULL;
}
EOF
cc -O1 -shared -fPIC house.c -o libhouse.so
exits 0 run -k house.c -k libhouse.so --text app.log --lines -p quota
outcomes '. == ["house 100", "libhouse 100"]'
exits 0 run -k house.c:my_strcasestr -k libhouse.so:my_strcasestr --text app.log -p quota -i
outcomes '. == ["house 300", "libhouse 300"]'
finds 300 -k house.c --ignore-case --count -p quota app.log
refuses 2 'cannot ignore case' skiploop find -k house.c:my_strstr -i -p quota app.log
exits 1 skiploop verify -k house.c:peeks
has 'past the end of the text' out

cat >sloppy.c <<'EOF'
#include <stddef.h>
void *memcasemem(const unsigned char *text, size_t n, const unsigned char *pattern, size_t m) {
    for (size_t at = 0, j = 0; at + m <= n; at++) {
        for (j = 0; j < m; j++) {
            const int letter = (unsigned)((pattern[j] | 32) - 'a') < 27; /* one too many */
            if ((text[at + j] ^ pattern[j]) & (letter ? ~32 : ~0))
                break;
        }
        if (j == m)
            return (void *)(text + at);
    }
    return NULL;
}
EOF
exits 1 skiploop verify -k sloppy.c --json
holds '.variants[0].failure | [.pattern_hex, .text_hex] | sort == ["5b", "7b"]'
command=$(jq -r '.variants[0].failure.command' out)
exits 0 bash -c "$command"
equal "$(cat out)" 1

exits 0 skiploop verify --ignore-case -k horspool -k strcasestr
has '^skipped +horspool: it cannot ignore case' out
has '^1 passed, 0 failed, 1 skipped' out
