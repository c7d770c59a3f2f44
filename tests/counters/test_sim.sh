#!/bin/bash
# The sim, model and estimate sources, against each other and against counts known beforehand.
# shellcheck source=counting.sh
source "$(dirname "$0")/counting.sh"

head -c 65536 /dev/zero | tr '\0' a >text
same=(--text text -p aaaaaaab --repeat --rounds 1 --json)

# Brute force compares all eight bytes of every window, and Horspool looks up its last alone.
exits 0 skiploop run -k brute-force -k libc "${same[@]}" --counters model
windows=$((65536 - 7))
holds ".rows[] | select(.kernel == \"brute-force\").metrics
       | [.comparisons, .text_lookups, .pattern_lookups, .lookups, .shifts, .table_lookups]
       | all(.low == .value and .high == .value and .source == \"model\")
         and map(.value) == [8, 8, 8, 16, 1, 0 | . * $windows]"
holds '.rows[] | select(.kernel == "libc").metrics.lookups | .value == null and (.reason | test("accessors"))'
holds '.rows[] | select(.kernel == "brute-force") | .metrics.text_lines.value == 1024
       and (.details.miss_ratio_curve.misses.text | .[1] >= 1024 and .[-1] == 0)'
exits 0 skiploop run -k brute-force --text @random:2:4M --lengths 8 --per-length 2 --rounds 1 \
    --counters model --json
metrics '.lookups.value > 25e6 and (.text_lines.reason | test("skiploop trace"))'

# Preparation is counted unless it is done once: here it fills a table of 256 shifts.
count() {
    exits 0 skiploop run -k horspool "${@:2}"
    jq ".rows[0].metrics.$1.value" out
}
each=$(count table_lookups "${same[@]}" --counters model)
once=$(count table_lookups "${same[@]}" --counters model --prepare once)
((each - once >= 256 && each - once < 300)) || fail "preparing made $((each - once)) lookups"

# Warm, nothing misses the last level. Cold, each line of what is cold does, for each pattern.
four=(--text @random:26:64K --lengths 8 --per-length 4 --rounds 1 --json --counters sim)
lines=$((4 * 1024))
# The harness's own stack and data may add a line or two to a search.
misses() {
    local counted
    counted=$(count llc_misses "${four[@]}" --cache "$1")
    ((counted >= $2 && counted <= $2 + 8)) || fail "$1: $counted misses, not $2"
}
misses warm 0
metrics '.instructions | .source == "sim" and .low == .value and .high == .value'
metrics '[.cycles, .dtlb_misses, .l2_misses] | all(.value == null and .reason != null)'
cp out first.json
misses cold-text $lines
misses cold-tables $((4 * 16))
cold=$(count llc_misses "${four[@]}" --cache cold)
exits 0 skiploop trace horspool "${four[@]:0:6}" --cache cold --reuse --json
holds "$near .[-1] | .distance == null and .text == $lines and (.all | near($cold; 0.05))"

# The trace's misses are the simulator's, in a cache that holds the text and in one that does not.
exits 0 skiploop trace horspool "${four[@]:0:6}" --curve --json
traced=$(jq 'map(select(.cache_bytes <= 16384))[-1].misses' out)
holds 'map(select(.cache_bytes <= 131072))[-1].misses < 10'
count l1d_misses "${four[@]}" --l1 16K,16 --ll 32K,8 --events l2_misses >/dev/null
metrics "$near all(.l1d_misses, .llc_misses; .value | near($traced; 0.05))"
metrics '.l2_misses | .value < 8 and .source == "sim" or (.reason | test("no L2"))'
holds '.rows[0].details.counters.sim.l1 | .bytes == 16384 and .ways == 16 and .origin == "given"'

# A cell's counts do not depend on which others are counted.
exits 0 skiploop run -k brute-force -k quick-search -k horspool "${four[@]}"
kept='.rows[] | select(.kernel == "horspool").metrics | [.instructions, .branches, .branch_misses]'
equal "$(jq -c "$kept" out)" "$(jq -c "$kept" first.json)"

if skiploop list -k rare-bytes --json | grep -q avx512; then
    exits 0 skiploop run -k rare-bytes:isa=avx512 -k rare-bytes:isa=avx2 -k libc "${four[@]}"
    holds '.rows[] | select(.axes.isa == "avx512").metrics.instructions
           | .value == null and (.reason | test("isa=avx2"))'
    holds '.rows[] | select(.axes.isa == "avx2").metrics.instructions.value > 0'
    holds '.rows[] | select(.kernel == "libc").metrics.instructions.note | test("AVX-512")'
fi

# A deadline leaves counts absent, with that reason. On a busy machine it stops the check too.
exits 0 skiploop run -k brute-force --text @random:2:4M --lengths 8 --per-length 4 --counters sim \
    --budget 100ms --json
holds '.rows[0] | .metrics.instructions.value == null
       and (.metrics.instructions.reason // .reason | test("no time"))'

exits 0 "${small[@]}" --counters estimate
metrics '.estimated_cycles.source == "estimate" and .estimated_cycles.value > 0 and .cycles.value == null'

refuses 2 'power of two of sets.*nearest is 49152,12' "${small[@]}" --l1 48K,8
refuses 2 '--ll' "${small[@]}" --ll 1M,0
refuses 2 '--l1 and --ll are for --counters traced or sim' "${small[@]}" --counters model --l1 32K,8
refuses 2 '--group is for' "${small[@]}" --counters papi --group BRANCH
refuses 2 'not a list of event names' "${small[@]}" --events a,,b
refuses 2 'choose auto, papi' "${small[@]}" --counters pmu
refuses 3 'cycles is not simulated' "${small[@]}" --counters sim --events cycles
refuses 3 '--cpu 1000' "${small[@]}" --cpu 1000
