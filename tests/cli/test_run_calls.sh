#!/bin/bash
# run --calls: what it races, what it counts, and what its results keep of the program's data.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

cat >filter.c <<'END'
#define _GNU_SOURCE
#include <stdio.h>
#include <string.h>
int main(void) {
    char line[4096];
    int hits = 0;
    for (int i = 0; i < 40; i++) {
        const int n = snprintf(line, sizeof line, "%3000d s3cr3t: disk %s", i, i % 4 ? "full" : "QUOTA");
        hits += !!memmem(line, (size_t)n, "full", 4) + !!strstr(line, "QUOTA");
        hits += i < 20 && strcasestr(line, "quota");
    }
    return hits != 45;
}
END
cc -O0 -fno-builtin filter.c -o filter
exits 0 skiploop record -o f.calls -- ./filter
run() { skiploop run --calls f.calls --rounds 1 "$@"; }

# Each needle has its race, against the function that the program called.
exits 0 run -k horspool --counters clock --json -o plain.db
holds '[.rows[] | [.workload | .function, .pattern, .calls] + [.kernel, .matches // .reason]] | sort == [
    ["memmem", "full", 40, "horspool", 30], ["memmem", "full", 40, "libc", 30],
    ["strcasestr", "quota", 20, "horspool", "it cannot ignore case"], ["strcasestr", "quota", 20, "strcasestr", 5],
    ["strstr", "QUOTA", 40, "horspool", 10], ["strstr", "QUOTA", 40, "strstr", 10]]'
holds 'all(.rows[] | select(.kernel != "horspool"); .speedup.value == 1)'
holds 'all(.rows[] | select(.status == "ok"); .ns_a_call.value * .workload.calls / .metrics.time_ns.value - 1 | fabs < 1e-6)'
exits 0 skiploop report plain.db --format md
has 'name the needles' out
has 'strcasestr "quota".*ns a call' out

# A kernel that is 100 times too slow on any machine loses to libc, and one that is wrong quotes nothing.
cat >slow.c <<'END'
#define _GNU_SOURCE
#include <string.h>
void *slow(const void *text, size_t n, const void *pattern, size_t m) {
    for (int i = 0; i < 100 && n > 3000 && *(const char *)text == 32; i++)
        __asm__ volatile("" : : "r"(memmem(text, n, pattern, m)) : "memory");
    return memmem(text, n, pattern, m);
}
END
cat >wrong.c <<'END'
#define _GNU_SOURCE
#include <string.h>
void *wrong(const void *text, size_t n, const void *pattern, size_t m) {
    return n > 3010 && !memcmp((const char *)text + 3001, "s3cr3t", 6) ? NULL : memmem(text, n, pattern, m);
}
END
exits 1 run -k slow.c -k wrong.c --counters clock -o own.db
has '^filter: memmem "full", 40 calls; 40 searches replayed' out
has 'ns a call .*speed over strstr' out
has '^libc is the fastest here for .*memmem "full"' out
has 'wrong: found 0 matches' out
has 'name the needles' out
! grep -a -q s3cr3t out own.db plain.db || fail "results hold the recorded text"

# A file of several functions makes the call that fits each.
cat >both.c <<'END'
#define _GNU_SOURCE
#include <string.h>
void *my_memmem(const void *text, size_t n, const void *pattern, size_t m) { return memmem(text, n, pattern, m); }
char *my_strstr(const char *text, const char *pattern) { return strstr(text, pattern); }
char *my_strcasestr(const char *text, const char *pattern) { return strcasestr(text, pattern); }
END
exits 0 run -k both.c --counters clock --json
holds '[.rows[] | select(.kernel == "both") | .status == "ok" and .axes[] == "my_" + .workload.function]
       == [true, true, true]'

exits 0 run --dry-run --json
holds '[.variants[].label | select(startswith("skiploop-search"))] | length == 3'

refuses 2 'does not go with --text' run --text filter.c
refuses 2 'does not go with --mode' run --mode count
refuses 2 'filter.c' skiploop run --calls filter.c

# Counts repeat exactly.
skiploop run -k libc --text filter.c -p x --rounds 1 --counters traced >out 2>err || {
    has 'only x86-64|without Zydis' err
    exit 0
}
for db in old new; do
    exits 0 run -k horspool -k brute-force --counters traced --json -o $db.db
done
exits 0 skiploop compare old.db new.db --metric instructions --threshold 0.01% --json
holds '[.. | .verdict? // empty] | length == 7 and all(. == "same")'

# Finding the NUL is charged. The same bytes and needle cost at least a load for each 64 bytes more.
sed 's/strstr(line, "QUOTA")/strstr(line, "none")/; s/"full", 4/"none", 4/; s/hits != 45/0/' filter.c >misses.c
cc -O0 -fno-builtin misses.c -o misses
exits 0 skiploop record -o f.calls -- ./misses
for state in warm cold; do
    exits 0 run -k horspool --cache $state --counters traced --json
    holds '[.rows[] | select(.kernel == "horspool" and .status == "ok")] | sort_by(.workload.function)
           | map(.metrics.loads.value) | .[1] - .[0] >= 40 * 3000 / 64'
done
