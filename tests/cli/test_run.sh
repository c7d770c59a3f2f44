#!/usr/bin/env bash
# `run`: right rows in the promised shape, fair rounds, and refusals.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

quick=(--counters clock --rounds 2)
printf 'TATATATCTATAT\0\377 żółć żółw %.0s' {1..300} >text

# The contract's keys, with overlapping matches counted as totals over the patterns.
exits 0 skiploop run -k horspool -k libc -k sbndm4 --text text -p TATAT -p TCTAT --hex 00ff "${quick[@]}" --json -o r.db
holds '.machine.cpu | type == "string"'
holds '[.rows[] | select(.status == "ok") | [.workload.length, .workload.patterns, .matches]] | unique == [[2, 1, 300], [5, 2, 1200]]'
holds 'all(.rows[]; has("axes") and has("reason") and (.build | has("cc") and has("opt") and has("march") and has("code_hash"))
    and (.workload | .text == "text" and .mode == "count" and .prepare == "each" and .cache == "warm" and .seed == 1 and .repeated))'
holds 'all(.rows[] | select(.status == "ok"); .rank >= 1 and .samples == 32
    and (.metrics.time_ns | .source == "clock" and 0 <= .low and .low <= .value and .value <= .high))'
holds '[.rows[] | select(.status != "ok") | [.kernel, .status, .rank, .matches, .metrics.time_ns.value, (.reason | test("at least 4"))]]
    == [["sbndm4", "skipped", null, null, null, true]]'

# Rivals take turns within each step, in varying order, and each meets every offset equally often.
equal "$(sqlite3 r.db 'SELECT count(*) FROM (SELECT 1 FROM samples GROUP BY round, step HAVING max(position) - min(position) + 1 != count(*))')" 0
equal "$(sqlite3 r.db 'SELECT count(DISTINCT cell) > 2 FROM (SELECT cell, min(position) FROM samples GROUP BY round, step)')" 1
equal "$(sqlite3 r.db 'SELECT DISTINCT count(*) FROM samples GROUP BY cell, round, code_offset')" 4

# Every mode and state, also for kernels that need a padded or a decoded copy.
kernels=(-k brute-force -k tuned-bm:bounds=sentinel -k kmp:width=16 -k horspool:width=32)
for mode in count:600 first:1 all:600; do
    for state in each:warm once:warm each:cold once:cold-text once:cold-tables; do
        exits 0 skiploop run "${kernels[@]}" --text text -p żół --mode "${mode%:*}" --prepare "${state%:*}" \
            --cache "${state#*:}" --counters clock --rounds 1 --json
        holds "[.rows[] | select(.status == \"ok\" and .matches == ${mode#*:} and .metrics.time_ns.value > 0)] | length == 2"
        holds '[.rows[] | select(.status == "skipped") | .reason | test("UTF-8")] == [true, true]'
    done
done
printf 'żółć 😀 żółw %.0s' {1..2000} >utf8
exits 0 skiploop run "${kernels[@]}" --text utf8 -p '😀 ż' --mode all "${quick[@]}" --json
holds '[.rows[].matches] == [2000, 2000, 2000, 2000]'

# The same code is measured once; a baseline joins the race.
exits 0 skiploop run -k brute-force --cflags -DUNUSED -k brute-force:width=8 --baseline two-way --text text -p TAT "${quick[@]}" --json
holds '.baseline == "two-way" and ([.rows[] | select(.kernel == "two-way") | .speedup.value] == [1])'
exits 0 skiploop run -k horspool:table=int --unroll 1 -k horspool:table=int,unroll=1,guard=1 --opt O2,O3 --text text -p TAT "${quick[@]}" --json
holds '.rows | group_by(.build.code_hash) | all(map(.metrics.time_ns) | unique | length == 1)'

exits 0 skiploop run -k horspool -k libc --text text -p TAT "${quick[@]}"
has '^text, .*1 pattern of length 3, 1500 matches' out
has 'horspool .*x' out
has 'an empty search reads' out

exits 0 skiploop run -k tuned-bm --unroll 1-6 --opt O1,Os --text text --lengths 4,8 --dry-run --json -o never.db
holds '.cells == 24 and .builds <= 12 and .expected_seconds > 0'

: >empty
refuses 2 'missing' skiploop run -k libc --text missing -o never.db
refuses 2 'empty' skiploop run -k libc --text empty -o never.db
refuses 2 'empty' skiploop run -k libc --text text -p '' -o never.db
refuses 2 'longer|length' skiploop run -k libc --text text --lengths 100000 -o never.db
refuses 2 'hex' skiploop run -k libc --text text --hex 0g -o never.db
refuses 2 'backward' skiploop run -k libc --text text --lengths 8-4 -o never.db
refuses 2 'horspool' skiploop run -k horspol --text text -o never.db
refuses 2 'budget' skiploop run -k libc --text text --budget soon -o never.db
refuses 2 'rounds' skiploop run -k libc --text text --rounds 0 -o never.db
refuses 2 'text' skiploop run -k libc -o never.db
refuses 2 'unknown option' skiploop run --fast
refuses 2 'limit of 200000 cells' skiploop run -k tuned-bm --unroll 1-6 --table char,int --opt O0,O1,O2,O3,Os --text text --lengths 1-4000 --per-length 1 --repeat --dry-run -o never.db
refuses 3 'gcc-0' skiploop run -k horspool --text text --cc gcc-0 -o never.db
refuses 2 'cannot write no/r.db' skiploop run -k libc --text text -p TAT -o no/r.db
[[ ! -e never.db ]] || fail "a refused run left a file"

# compare, on real runs.
exits 0 skiploop run -k scout --text @bible --text-bytes 256K --lengths 8 --per-length 8 --counters clock --rounds 8 -o o2.db
exits 0 skiploop compare o2.db o2.db --json
holds '.regressions == 0 and [.changes[].verdict] == ["same"]'
refuses 2 'workloads differ' skiploop compare o2.db r.db
refuses 2 'percentage' skiploop compare o2.db o2.db --threshold 0.05
cp o2.db slow.db
sqlite3 slow.db "UPDATE samples SET ns = 100 * ns, lost_ns = 100 * lost_ns; UPDATE cells SET variant = json_set(variant, '$.build.code_hash', 'other')"
exits 1 skiploop compare o2.db slow.db
has 'slower: a regression' out
exits 0 skiploop compare o2.db slow.db --threshold 20000%
