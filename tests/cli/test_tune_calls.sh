#!/usr/bin/env bash
# `tune --calls`, and tuning for one call or one instruction set.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

symbols() { cc -c "$1" -o symbols.o && nm -g --defined-only symbols.o | awk '{ print $3 }' | xargs; }
quickly=(--budget 1s --counters clock)

seq -f 'entry %g: confidential words about a disk Quota, and more' 3000 >log
skiploop record -o filter.calls -- "$SL_BUILD/tests/record/record_subject" filter zebra strcasestr \
    <log >/dev/null 2>&1 || true
exits 0 skiploop tune --calls filter.calls -k probe-scan "${quickly[@]}" -o replayed
has 'strcasestr "zebra" +3000 ' out
has 'ns a call' out
has "^sl_tuned_strcasestr makes the recorded calls of record_subject .* as fast as libc's strcasestr" out
has '^The replay predicts' out
has 'name the needles' out
equal "$(symbols replayed/tuned.c)" sl_tuned_strcasestr
equal "$(cat replayed/tuned.[ch] | grep -ci zebra)" 0
equal "$(cat replayed/* | grep -ac confidential)" 0
has zebra replayed/report.html
sqlite3 replayed/results.db "SELECT value FROM notes WHERE name = 'answer'" >answer.json
# The saving is that of all the program's calls. Its mean is arithmetic, and theirs geometric.
# shellcheck disable=SC2016
holds '.cells[0] as $c | $c.function == "strcasestr" and $c.pattern == "zebra" and .run_ns > 0
    and (.saving_ns.value | fabs) < 30000 * ($c.libc_call_ns + $c.call_ns)
    and (.speedup.value / ($c.libc_call_ns / $c.call_ns) - 1 | fabs) < 0.001' answer.json

refuses 2 'does not go with the text log' skiploop tune log --calls filter.calls -o never
refuses 2 'does not go with --lines' skiploop tune --lines --calls filter.calls -o never
refuses 2 'with those --functions.*no call' skiploop tune --calls filter.calls --functions memmem -o never
refuses 2 'log' skiploop tune --calls log -o never
refuses 2 "'mmx' is not avx512" skiploop tune log --isa mmx -o never
refuses 2 'one value of each' skiploop tune log --cache warm,cold -o never
if [[ $(uname -m) == x86_64 ]]; then
    refuses 3 'cannot run NEON' skiploop tune log --isa neon -o never
    refuses 2 'no place for epsm' skiploop tune log --isa sse2 -k epsm -o never
fi
[[ ! -e never ]] || fail "a refused tuning left a folder"

# A narrower instruction set is also what races. The file keeps no pattern of the command line.
exits 0 skiploop tune log -p Quota --pattern='a disk' --functions strstr --isa portable -k probe-scan \
    "${quickly[@]}" -o narrow --json
holds '[.rows[] | select(.kernel == "probe-scan") | .axes.isa] | unique == ["portable"]'
holds '[.rows[] | select(.workload.purpose == "held-out")] | any(.kernel == "strstr") and any(.axes.call == "strstr")'
holds '.advice | any(contains("tune with --lines"))'
has 'Command: +skiploop tune log -p \.\.\. --pattern \.\.\. --functions strstr' narrow/tuned.c
has 'Gain: +sl_tuned_strstr finds the first match [0-9.]+ times' narrow/tuned.c
equal "$(grep -cE 'Quota|a disk|_mm' narrow/tuned.c)" 0

# A stored tuning is written afresh for a set that it never ran.
exits 0 skiploop export narrow/results.db --format c --functions memmem --isa avx2
has 'restricted to AVX2' out
has 'Gain: +this file has not been timed' out
refuses 2 'is for --format c' skiploop export narrow/results.db --format csv --isa avx2
