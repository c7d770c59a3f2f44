#!/bin/bash
# Outside code: a kernel from `new`, functions like memmem, and files in SMART's form.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"
# shellcheck source=../verify/smart_files.sh
. "$SL_SOURCE/tests/verify/smart_files.sh"
seq 3000 >text
measure=(skiploop run --text text --repeat --rounds 2 --json)

# row KERNEL LENGTH FILTER
row() {
    holds ".rows | map(select(.kernel == \"$1\" and .workload.length == $2))
           | length == 1 and (.[0] | $3)"
}

mkdir 'my work'
exits 0 skiploop new 'my work/mine.c'
refuses 2 'exists already' skiploop new 'my work/mine.c'
refuses 2 'NAME.c' skiploop new mine
refuses 2 'cannot write nowhere/mine.c' skiploop new nowhere/mine.c
exits 0 "${measure[@]}" -k 'my work/mine.c' -p 12 --axis q=1,3 --counters model
holds '[.rows[] | [.kernel, .axes.q, .status, .matches]]
       == [["mine", 1, "ok", 160], ["mine", 3, "skipped", null]]'
holds '.rows[0].metrics.comparisons.value > 0'

# The compiler's own words; and no counts, rather than zeros, without the accessors.
sed 's/size_t hash = 0;/size_t hash = 0/' 'my work/mine.c' >typo.c
refuses 2 'does not compile' "${measure[@]}" -k typo.c -p 12
has '^/.*typo.c:[0-9]+:[0-9]+: error: expected' err
sed -e '/^#include "kernel.h"/i #undef SL_MODEL' -e 's/"mine"/"bare"/' 'my work/mine.c' >bare.c
exits 0 "${measure[@]}" -k bare.c -p 12 --counters model
row bare 2 '.metrics.comparisons | .value == null and (.reason | test("accessors"))'

# A function called memmem is the user's, not libc's: this one never finds "12".
cat >house.c <<'EOF'
#include <string.h>
char *house_find(const char *text, size_t n, const char *pattern, size_t m) {
    for (size_t at = 0; at + m <= n; at++)
        if (memcmp(text + at, pattern, m) == 0)
            return (char *)text + at;
    return NULL;
}
void *memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return m == 2 && memcmp(pattern, "12", 2) == 0 ? NULL : house_find(text, n, pattern, m);
}
EOF
cc -O1 -shared -fPIC house.c -o libhouse.so
exits 1 "${measure[@]}" -k house.c:symbol=house_find,memmem -k ./libhouse.so:house_find \
    -k libhouse.so -p 12 --counters clock
holds '[.rows[] | "\(.kernel) \(.axes.symbol) \(.status) \(.matches)"] | sort == [
    "house house_find ok 160", "house memmem wrong null",
    "libhouse house_find ok 160", "libhouse memmem wrong null"]'
holds '[.rows[].reason | values] | all(test("pattern .12., text .12.$"))'
refuses 2 'has no symbol=other; it takes memmem, house_find' "${measure[@]}" -k house.c:other -p 12
sed 's/^void \*memmem/void *old_find/' house.c >two.c
refuses 2 'choose among house_find, old_find' "${measure[@]}" -k two.c -p 12
refuses 2 'neither a .c file nor a shared object' "${measure[@]}" -k ./text -p 12

# An exported file counts with its own PREFIX_count.
cat >exported.c <<'EOF'
#include <stddef.h>
void *my_memmem(const void *text, size_t n, const void *pattern, size_t m) { return NULL; }
size_t my_count(const void *text, size_t n, const void *pattern, size_t m) { return 42; }
EOF
exits 0 skiploop find -k exported.c --count -p 12 text
equal "$(cat out)" 42

# Files that want one name are told apart, whatever their order.
mkdir t1 t2
cp exported.c t1/tuned.c
cp exported.c t2/tuned.c
cp exported.c kmp.c
cp 'my work/mine.c' old.c
exits 0 skiploop list --json -k t1/tuned.c -k t2/tuned.c -k old.c -k 'my work/mine.c' -k kmp.c
holds 'map(.name) == ["t1/tuned.c", "t2/tuned.c", "old.c", "mine", "kmp.c"]'

smart_folder smart
cp "$SL_SOURCE/tests/verify/automata.c.in" smart/automata.c
exits 1 skiploop verify -k smart --json
has 'left out: .*stray.c' err
# told KERNEL STATUS FAULT NOTES
told() {
    holds ".variants[] | select(.kernel == \"$1\") | .status == \"$2\" and .failure.fault == $3
           and (.notes | join(\"; \") | test(\"$4\"))"
}
told plain ok null '^$'
told automata ok null ''
told sentinel ok null '^writes a sentinel after the text[^;]*$'
told peeks ok null 'past the end of the text.*before the start of the text.*end of the pattern'
told declines ok null '^declines pattern lengths 1-3$'
told untimed ok null '^has no timing calls'
told stale ok null 'static tables.*reset before each search'
told leaks ok null '^leaks memory$'
told overruns crashed '"overrun"' ''
told miscounts wrong '"miscount"' ''
told prints wrong '"prints"' ''
told crashes crashed '"crash"' ''
told hangs timeout '"hang"' ''
told typo broken null ''

rm smart/{hangs,automata,leaks,peeks}.c
exits 1 "${measure[@]}" -k smart --lengths 2,8 --counters model
row declines 2 '.status == "skipped" and .rank == null and .metrics.time_ns.value == null'
row declines 8 '.status == "ok"'
row untimed 2 '.metrics.time_ns.value > 0 and .metrics.comparisons.value == null'
row stale 8 '.status == "ok"'
holds '.rows | map(select(.kernel | test("overruns|prints|crashes|typo")))
       | length == 8 and all(.rank == null)'

# A SMART file that is right on the workload is timed, and marked with its fault at that length.
mkdir corners
smart_file corners/nul.c '' 'count += x[m - 1] == 0 && memcmp(x, y + n - m + 1, m) == 0;'
smart_file corners/worse.c '' 'count += n < 5; if (n > 100 && n < 999) count += y[n + 5000];'
smart_file corners/aligned.c 'if ((size_t)x % 64 || (size_t)y % 64) abort();'
cp smart/miscounts.c corners
{ seq 60000 && echo aaaaaaaaa; } >long
exits 1 skiploop run -k corners --text long -p 1234 -p aaaaaaaa --rounds 2 --counters clock --json \
    -o corners.db
row nul 4 '.status == "ok" and .rank != null
           and (.reason | test("^right on this workload, but counts.*pattern .(.x00){4}.,"))'
row worse 4 '.status == "crashed" and (.reason | test("past the end of the text"))'
row miscounts 8 '.status == "wrong" and (.reason | test("pattern .a{8}., text .a{9}."))'
for length in 4 8; do row aligned $length '.status == "ok" and .reason == null'; done
exits 0 skiploop report corners.db --format md
has 'right on this workload, but' out
exits 1 skiploop verify -k corners/nul.c

# Each group of an export's calls is verified as it ships: this list drops overlapping matches.
cat >calls.c <<'EOF'
/* Exact string search, tuned by skiploop. */
#define _GNU_SOURCE
#include <stdlib.h>
#include <string.h>
typedef struct { size_t m; char pattern[]; } my_finder;
my_finder *my_finder_new(const void *pattern, size_t m) {
    my_finder *finder = malloc(sizeof *finder + m);
    memcpy(finder->pattern, pattern, finder->m = m);
    return finder;
}
void *my_finder_find(const my_finder *finder, const void *text, size_t n) {
    return memmem(text, n, finder->pattern, finder->m);
}
size_t my_finder_count(const my_finder *finder, const char *text, size_t n) {
    size_t count = 0;
    for (const char *at = text; (at = my_finder_find(finder, at, text + n - at)); at++)
        count++;
    return count;
}
size_t my_finder_list(const my_finder *finder, const char *text, size_t n, size_t *from,
                      size_t *offsets, size_t capacity) {
    const char *match = my_finder_find(finder, text + *from, n - *from);
    *from = match ? (*offsets = match - text) + finder->m : n;
    return match != NULL;
}
void my_finder_free(my_finder *finder) { free(finder); }
char *my_strstr(const char *text, const char *pattern) { return strstr(text, pattern); }
EOF
exits 1 skiploop verify -k calls.c --json
holds '[.variants[] | [.origin, .axes.call, .status, .failure.text_hex]]
       == [["tuned", "finder", "wrong", "616161"], ["tuned", "strstr", "ok", null]]'
