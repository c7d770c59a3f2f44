#!/bin/bash
# The traced source: against callgrind, against counts known beforehand, and its flags.
# shellcheck source=tracing.sh
source "$(dirname "$0")/tracing.sh"

# Callgrind counts each element of a `rep` as an instruction, and a few of its own for the call.
kernels=(-k tuned-bm -k hash-chain -k scout -k two-way)
grep -qw avx2 /proc/cpuinfo && kernels+=(-k rare-bytes:isa=avx2 -k bit-planes:isa=avx2)
work=("${kernels[@]}" --text @random:20:64K --lengths 12 --per-length 3 --rounds 1 --json)
exits 0 skiploop run "${work[@]}" --counters sim --l1 32K,8
mv out sim.json
exits 0 skiploop run "${work[@]}" --counters traced --l1 32K,8 --prefetch off
# glibc 2.41 on AMD uses rep stosb under callgrind alone, which poses as an Intel CPU.
# A note says that callgrind ran other code than was timed. To it, a read-modify-write is no load.
jq -s '[.[].rows[]] | group_by(.kernel) | map(select(.[0].metrics.instructions.note == null
           and (.[0].build.calls == [] or .[1].details.tracing.string_elements > 0))
       | {sim: (.[0].metrics | map_values(.value)), traced: (.[1].metrics | map_values(.value))}
         + .[1].details.tracing)' sim.json out >both
holds 'map(.sim.instructions - .traced.instructions - .string_elements)
       | length >= 2 and min == max and min >= 0 and max <= 8' both
holds 'map((.traced.loads - .read_modify_writes) / .sim.loads, .traced.l1d_misses / .sim.l1d_misses)
       | min > 0.99 and max < 1.01' both
holds 'all(.traced | .l1d_misses == .l1d_demand_misses)' both
holds '.rows | all((.details.cycle_split | add) == .metrics.modelled_cycles.value
                   and (.metrics.modelled_cycles | .model_error != null and .sampled_share == null)
                   and .metrics.cycles.value == null)'
holds '.rows[0].details.counters.traced | .prefetch == false and .per_run == null
       and .l1 == {bytes: 32768, ways: 8, line_bytes: 64, origin: "given"}'

# Warm, nothing misses the last level. Cold, each line of what is cold does, for each pattern.
four=(skiploop run -k horspool --text @random:26:64K --lengths 8 --per-length 4 --rounds 1 --json)
misses() {
    exits 0 "${four[@]}" --prefetch off "${@:2}"
    metrics ".llc_misses | .source == \"traced\" and .value >= $1 and .value <= $1 + 8"
}
misses 0
misses $((4 * 1024)) --cache cold-text
misses $((4 * 16)) --cache cold-tables
misses $((4 * 2)) --cache cold-tables --prepare once # a to z have two lines of the table
metrics '.stores.value < 100'
# Wholly cold, so do the few lines of the stack and of the calling loop's data.
exits 0 "${four[@]}" --prefetch off --cache cold
metrics '.llc_misses.value / 4 - (1024 + 16 + 1) | . >= 2 and . <= 16'
metrics '.modelled_cycles.note | test("main memory")'

# A scan misses whichever level is too small for the text. Prefetched, its lines still come in.
exits 0 "${four[@]}" --l1 8K,4,128 --l2 32K,8 --tlb 8 --prefetch off
metrics "$near"' all(.l1d_misses, .l2_misses; .value | near(4 * 512; 0.05))
         and (.dtlb_misses.value | . >= 4 * 16 and . < 100)
         and .llc_misses.value < 10 and .page_walks.value == 0'
exits 0 "${four[@]}" --l1 8K,4,128 --tlb 32
metrics '.l1d_misses.value >= 4 * 512 and .l1d_demand_misses.value < 200 and .dtlb_misses.value < 5'

# A long stream is sampled, and says so. libc is traced like any other code.
exits 0 skiploop run -k libc --text @random:4:1M --lengths 6 --per-length 4 --rounds 1 --json --counters traced,model
metrics '.instructions.value > 1e7 and .instructions.sampled_share == null
         and all(.branch_misses, .modelled_cycles; .sampled_share > 0 and .sampled_share < 1)
         and (.lookups.reason | test("accessors"))'

if grep -qw avx2 /proc/cpuinfo; then
    exits 0 skiploop run -k bit-planes:isa=avx2 --text @random:4:2M --lengths 16 --per-length 10 \
        --rounds 1 --json --counters traced
    metrics '.modelled_cycles.sampled_share < 0.9 and (.branch_misses.sampled_share // 1) > 0.95'
fi

# A core that only has a slower load takes longer, and is not passed off as this one.
echo '{"name": "quick", "parameters": {}}' >quick.json
echo '{"name": "slow", "parameters": {"load_latency": 20, "indexed_load_latency": 20, "scaled_load_latency": 20}}' >slow.json
exits 0 "${four[@]}" --core quick.json --counters model,traced
metrics '.shifts.source == "model" and (.modelled_cycles.note | test("not for this one"))'
quick=$(jq '.rows[0].metrics.modelled_cycles.value' out)
exits 0 "${four[@]}" --core slow.json
metrics ".modelled_cycles.value > 2 * $quick"

exits 0 "${four[@]}" --counters traced --events replayed_branch_misses
metrics '.replayed_branch_misses | .source == "replay" and .low <= .value and .value <= .high or .reason != null'

# Code that it cannot follow is still timed.
cat >yields.c <<'C'
#define _GNU_SOURCE
#include <sched.h>
#include <string.h>
void *my_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    sched_yield();
    return memmem(text, n, pattern, m);
}
C
exits 0 skiploop run -k yields.c --text @random:26:4K --lengths 8 --rounds 1 --json --counters traced
metrics '.time_ns.value > 0 and .instructions.value == null and (.instructions.reason | test("system call.*libc"))'

refuses 2 'power of two' "${four[@]}" --l2 1M,16,48
refuses 2 'cannot be shorter' "${four[@]}" --l2 1M,16,32
refuses 2 '--tlb' "${four[@]}" --tlb 0
refuses 2 'missing.json' "${four[@]}" --core missing.json
refuses 2 'are for --counters traced, not sim' "${four[@]}" --counters sim --tlb 64
refuses 2 'traced and sim give the same metrics' "${four[@]}" --counters traced,sim
refuses 3 'cycles is not simulated' "${four[@]}" --counters traced --events cycles
