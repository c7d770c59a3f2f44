#!/bin/bash
# What a budget leaves out is left out, and said. Whose time it is, and whose code.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=../interrupting.sh
source "$SL_SOURCE/tests/interrupting.sh"

seq -f 'line %g: disk quota exceeded' 1 500 >app.log

# search NAME STATEMENTS: a function like memmem, which first does that to a text as long as ours.
search() {
    cat >"$1.c" <<END
#define _GNU_SOURCE
#include <pthread.h>
#include <string.h>
#include <time.h>
static void *spin(void *unused) {
    struct timespec used;
    do
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    while (used.tv_nsec < 3000000);
    return unused;
}
void *$1(const void *text, size_t n, const void *pattern, size_t m) {
    pthread_t thread;
    (void)thread, (void)spin;
    if (n == $(wc -c <app.log)) { $2 }
    return memmem(text, n, pattern, m);
}
END
}
once=(--text app.log -p quota --mode first --repeat --counters clock)

# Time spent waiting is the kernel's own. Each of these takes at least 3 ms on any machine.
search joins 'pthread_create(&thread, NULL, spin, NULL); pthread_join(thread, NULL);'
search sleeps 'nanosleep(&(struct timespec){0, 3000000}, NULL);'
search polls 'pthread_create(&thread, NULL, spin, NULL); while (pthread_tryjoin_np(thread, NULL)) sched_yield();'
exits 0 skiploop run -k joins.c -k sleeps.c -k polls.c -k libc "${once[@]}" --rounds 2 --json
holds '.rows | length == 4 and .[0].kernel == "libc" and all(.[1:][]; .metrics.time_ns.value > 2.9e6 and .rank > 1)'

# Changed code starts a new run.
search mine ''
skiploop run -k mine.c "${once[@]}" --rounds 2000 -o k.db >/dev/null 2>&1 &
victim=$!
await_rounds k.db 2
kill -KILL $victim
wait $victim 2>/dev/null || true
search mine 'nanosleep(&(struct timespec){0, 1000}, NULL);'
skiploop run -k mine.c "${once[@]}" --rounds 2000 -o k.db >/dev/null 2>said &
victim=$!
await_rounds k.db $(($(query k.db 'SELECT count(*) FROM rounds') + 1))
kill -KILL $victim
wait $victim 2>/dev/null || true
has 'mine is not the code that the unfinished run timed' said
exits 0 skiploop export k.db --format json
holds '.rows | length == 1 and .[0].metrics.time_ns.value > 1000'

# A search that is quadratic on the data is dropped, and named first in every form of report.
head -c 1M /dev/zero >zeros
exits 0 skiploop run -k brute-force -k kmp --text zeros --lengths 8000 --per-length 1 --budget 4s --rounds 2 \
    --counters clock -o slow.db
left_out='The budget left out 1 of 2 rows \(there was no time left for a search so slow on this data\): brute-force'
head -n 1 out | grep -qE "^$left_out" || fail "it does not come first: $(cat out)"
exits 0 skiploop export slow.db --format json
holds '(.rows | map(.kernel, .status)) == ["kmp", "ok", "brute-force", "skipped"] and (.runs[0].left_out | length) == 1'
exits 0 skiploop report slow.db --format md
sed '/^###/q' out >top
has "$left_out" top
exits 0 skiploop export slow.db --format tex
has "$left_out" out

# No extra round runs while a variant is unbuilt, and no row is ok without a time.
exits 0 env XDG_CACHE_HOME="$PWD/empty-cache" skiploop run -k tuned-bm --unroll 1-6 --table char,int \
    --opt O0,O1,O2,O3 --text app.log -p quota --budget 400ms --counters clock --json
holds '.left_out | any(test("no time left to build it"))'
holds '[.rows[].rounds] | max <= 2'
holds 'all(.rows[]; (.status == "ok") == (.metrics.time_ns.value != null))'
exits 0 skiploop study sunday --budget 1s --counters clock -o study
exits 0 skiploop export study/results.db --format json
holds 'all(.rows[] | select(.workload.purpose | test("times")); (.status == "ok") == (.rounds > 0))'

# A tuning takes every needle that fits, on both halves of the text. With no compiler it is quick.
mkdir nothing
tune() { env PATH="$PWD/nothing" "$SL_BUILD/skiploop" tune --counters clock --json -o tuned "$@"; }
printf '%s\n' quota 'e 17:' "$(printf 'x%.0s' {1..80})" >needles
exits 0 tune app.log --patterns needles --lines --mode first -k horspool --budget 2s
holds '[.rows[].workload | [.length, .patterns]] | unique == [[5, 2]]'
holds '.left_out == ["Patterns of length 80 are left out: no search of app.log is that long."]'

# On zeros libc is quadratic. The tuning goes on without it, and is never faster than the fastest.
exits 0 tune zeros -k two-way --lengths 2,8000 --budget 3s
holds '.left_out | any(test("libc was not timed on 1 of the 2 workloads"))'
holds '.answer.regret.value >= 1 and .answer.cells[1].speedup == null'

foreign=$([[ $(uname -m) == x86_64 ]] && echo neon || echo avx2)
refuses 3 "cannot run $foreign" tune app.log -p quota --axis "isa=$foreign"
