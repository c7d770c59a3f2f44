#!/bin/bash
# A full set of true counts, from the stand-in, through the self-test, run, explain and the report.
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"

work=(--text @random:26:256K --lengths 8 --per-length 1 --repeat --rounds 1)
stand_in=$SL_BUILD/tests/counters/libcounters_stand_in.so
with_pmu=(env "LD_PRELOAD=$stand_in" LIBPFM_FORCE_PMU=amd64_fam19h_zen3 STAND_IN_KEEPS=5)
[[ $(uname -m) == x86_64 ]] || skip "the stand-in's events are x86's"
"${with_pmu[@]}" skiploop run -k libc "${work[@]}" --counters papi >out 2>err || {
    has 'perf_event_(open|paranoid)|without PAPI' err
    skip "$(tail -n 1 err)"
}
mkdir dumps
with_pmu+=("STAND_IN_TRUE=$scratch/dumps")

exits 0 skiploop run -k horspool "${work[@]}" --text-bytes 64K,192K --counters sim --l1 32K,8 --ll 128K,16 --json
mv out sim.json
exits 0 "${with_pmu[@]}" skiploop run -k horspool "${work[@]}" --text-bytes 64K,192K --json -o results.db
has 'counters: papi' err
holds '.rows[0].details.counters.papi | .absent == {} and (.passes | map(length)) == [5, 4]'
holds 'all(.rows[].metrics | .cycles, .instructions, .loads, .branches, .branch_misses, .l1d_misses,
           .l2_misses, .llc_misses, .dtlb_misses; .source == "papi" and .low <= .value and .value <= .high)'
holds 'all(.rows[].metrics | .l2_misses, .llc_misses; .note | test("prefetcher"))'
jq -s 'map(.rows | map(.metrics | map_values(.value))) | transpose' out sim.json >both.json
# The stand-in's own code, which runs at each read, has some 150 lines that the search evicts.
# shellcheck disable=SC2016
holds 'def within($slack; $of): (. - $of | fabs) <= $slack;
    length == 2 and all(.[1] as $sim | .[0]
    | (.instructions | within(40; $sim.instructions)) and (.loads | within(20; $sim.loads))
      and (.branches | within(10; $sim.branches)) and (.branch_misses | within(100; $sim.branch_misses))
      and (.l1d_misses | within(350; $sim.l1d_misses)) and (.llc_misses | within(350; $sim.llc_misses))
      and (.l2_misses | within(350; ($sim.l1d_misses + $sim.llc_misses) / 2))
      and (.dtlb_misses | within(175; $sim.llc_misses / 2))
      and (.cycles | within(5000; $sim | .instructions + 10 * .l1d_misses + 15 * .branch_misses)))' both.json

exits 0 skiploop report results.db -o report.html
for word in CYCLES_NOT_IN_HALT RETIRED_INSTRUCTIONS L1_DTLB_MISS 'l2_misses leaves out' \
    "[^0-9]$(jq '.[1][0].instructions' both.json)[^0-9]"; do
    has "$word" report.html
done

exits 0 "${with_pmu[@]}" skiploop explain horspool brute-force "${work[@]}" --text-bytes 32K --counters perf
for figure in 'mispredictions a KiB' 'L1 misses a KiB' 'last-level misses a KiB'; do
    has "^ *$figure +[0-9.]+ +[0-9.]+ +measured, from perf" out
done
# Brute force stops at every byte, and Horspool at one in seven.
equal "$(awk '/^ *(cycles|instructions) a byte .* perf/ { print ($5 > 3 * $4 && $4 > 0) }' out | xargs)" "1 1"
