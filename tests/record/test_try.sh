#!/usr/bin/env bash
# `try` takes calls over, and tells a wrong search from a command that varies by itself.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
subject=$SL_BUILD/tests/record/record_subject

# tried STATUS [FLAG...] COMMAND...
tried() {
    exits "$1" skiploop try --json --rounds 2 "${@:2}"
}

seq 30000 >lines
for function in memmem strstr strcasestr; do
    tried 0 "$subject" filter 99 $function <lines
    holds ".same_output and .calls == 30000 and .calls_by_function.$function == 30000 and
        .rounds == 2 and .speedup.low <= .speedup.value and .speedup.value <= .speedup.high"
done

# What it says to keep does take the calls.
exits 0 skiploop try --rounds 2 -- "$subject" filter 99 strstr <lines
has 'took over 30000 calls of strstr' out
preload=$(sed -n 's/.*LD_PRELOAD=\([^ ]*\) .*/\1/p' out)
equal "$(nm -D --defined-only "$preload" | awk '$2 == "T" { print $3 }' | xargs)" "memmem strcasestr strstr"
SEARCH_EARLY=1 tried 0 "$subject" early </dev/null
holds '.calls >= 1 and .same_output'

# Every run gets the same input, and a pipe that stays open and silent holds nothing up.
seq 30000 | tried 0 "$subject" filter 99 strstr
holds '.same_output and .calls == 30000'
{ read -r _ && tried 0 "$subject" filter 99 strstr; } <lines
holds '.calls == 29999'
mkfifo silent
tried 0 "$subject" once <>silent
exec </dev/null

tried 1 sh -c "$subject once; echo >>runs; wc -l runs"
holds '.same_output == false and .compared.stdout == "varies" and .wrong_answers == 0 and
    any(.summary[]; test("differs between runs even with libc"))'
tried 0 sh -c "$subject once; echo >>runs; wc -l runs >&2"
holds '.same_output and .compared.stderr == "varies"'
# The first change comes in the last timed run, which has the search.
rm runs
exits 1 skiploop try --json --rounds 1 sh -c "$subject once; echo >>runs; sed -n 4= runs"
holds '.compared.stdout == "varies"'
tried 1 sh -c "$subject once; printenv LD_PRELOAD"
holds '.compared.stdout == "changed" and any(.summary[]; test("depend on its environment"))'
tried 0 sh -c 'echo no such flag >&2; exit 3'
holds '.calls == 0 and any(.summary[]; test("status 3, and says: no such flag"))'

# A tuned.c with its own prefix, no strcasestr, and a strstr that hands its calls back to libc.
mkdir 'my search'
cat >'my search/tuned.c' <<'END'
#include <string.h>
void *logs_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    return memmem(text, n, pattern, m);
}
size_t logs_count(const void *text, size_t n, const void *pattern, size_t m) { return 0; }
char *logs_strstr(const char *text, const char *pattern) { return strstr(text, pattern); }
END
tried 0 --tuned 'my search' "$subject" counted
holds '.calls_by_function == {"memmem": 6, "strstr": 200000, "strcasestr": 0} and
    .calls_left_to_libc == 4 and (.preload | endswith("my search/preload.so"))'
has compiling err
tried 0 --tuned 'my search/tuned.c' "$subject" once
! grep -q compiling err || fail "it compiled the same file again"

sed -i 's/return strstr(text, pattern)/return strstr(text + 1, pattern)/' 'my search/tuned.c'
tried 1 --tuned 'my search' "$subject" filter 2999 strstr <lines
holds '.same_output == false and .compared.stdout == "changed" and .wrong_answers == 11 and
    all(.summary[]; test("LD_PRELOAD") | not)'

sed -i 's/return strstr(text + 1, pattern)/__builtin_trap()/' 'my search/tuned.c'
(ulimit -c 0 && tried 1 --tuned 'my search' "$subject" once)
holds '.calls == 1 and .compared.status == "changed" and any(.summary[]; test("signal .*against status 0"))'

echo mine >'my search/preload.so'
refuses 2 'did not write .*preload.so' skiploop try --tuned 'my search' true
rm 'my search/preload.so'
echo 'not C' >>'my search/tuned.c'
refuses 2 'tuned.c does not compile' skiploop try --tuned 'my search' true
refuses 2 'cannot read absent/tuned.c' skiploop try --tuned absent true
refuses 2 'cannot run absent-program' skiploop try absent-program
refuses 2 'rounds' skiploop try --rounds 0 true

# Where ASCII's cases are not the locale's, libc answers: Turkish I is not i, and Ä is ä.
export LOCPATH=$PWD
localedef -i tr_TR -f ISO-8859-9 ./dotless || skip "the package locales is missing"
localedef -i de_DE -f ISO-8859-1 ./latin1
printf 'ILIK\n\xc4RGER\n' >words
for case in dotless:ilik latin1:$'\xe4rger'; do
    command=(env "LC_ALL=${case%:*}" "$subject" filter "${case#*:}" strcasestr)
    [[ $("${command[@]}" <words) != $(LC_ALL=C "${command[@]:2}" <words) ]] || fail "$case is as in C"
    tried 0 "${command[@]}" <words
    holds '.same_output and .calls_by_function.strcasestr == 0 and .calls_left_to_libc == 2'
    exits 0 skiploop record "${command[@]}" <words
    has "locale whose cases are not ASCII's" err
done
