#!/usr/bin/env bash
# How `traced` agrees with callgrind over every kernel, and how fast it traces long streams.
# Usage: benchmarks/tracing.sh [agreement|speed]
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"

# Callgrind counts each element of a `rep` as an instruction, and a few of its own for the call.
# To it, a read-modify-write is a store alone.
agree_on() {
    local work=(-k '*' --text "$1" --text-bytes 128K --lengths "$2" --per-length 4 --rounds 1 --json)
    skiploop run "${work[@]}" --counters sim >sim.json 2>err
    skiploop run "${work[@]}" --counters traced --prefetch off >traced.json 2>err
    jq -rs --arg text "$1" --arg length "$2" '
        [.[].rows[] | select(.metrics.instructions.value and (.metrics.instructions.note | not))]
        | group_by([.kernel, .axes]) | map(select(length == 2))
        | map(.[1].metrics.pure_loads.value = .[1].metrics.loads.value - .[1].details.tracing.read_modify_writes
              | .[0].metrics.pure_loads = .[0].metrics.loads)
        | def worst($metric): map({kernel: .[0].kernel,
              off: (.[1].metrics[$metric].value / .[0].metrics[$metric].value - 1 | fabs)})
              | max_by(.off) | "\(.off * 1e4 | round / 100)% (\(.kernel))";
        [$text, $length, length,
         (map(.[0].metrics.instructions.value - .[1].metrics.instructions.value
              - .[1].details.tracing.string_elements) | unique | map(tostring) | join(" ")),
         worst("loads"), worst("pure_loads"), worst("l1d_misses")] | @tsv' sim.json traced.json
}

agreement() {
    printf 'text\tlength\tkernels\textra instructions\tworst loads\twithout read-modify-writes\tworst L1 misses\n'
    agree_on @bible 5
    agree_on @ecoli 24
    agree_on @random:26:128K 70
}

# The time is all that a cell's count takes: the untraced run, the warm-up and the simulation.
speed() {
    skiploop run -k brute-force -k kmp -k horspool -k two-way -k sbndm4 -k libc -k rare-bytes \
        --text @bible --text-bytes 4M --lengths 8 --per-length 32 --rounds 1 --counters traced \
        --json >out 2>err
    printf 'kernel\tmillion instructions\tshare modelled\tmillion a second\n'
    jq -r '.rows[] | (.metrics.instructions.value / 1e6) as $millions | .details.tracing as $tracing
           | [.kernel, ($millions | round), ($tracing.sampled_share * 1000 | round / 1000),
              ($millions / $tracing.seconds | round)] | @tsv' out
}

[[ ${1:-agreement} != agreement ]] || agreement | column -t -s $'\t'
[[ ${1:-speed} != speed ]] || speed | column -t -s $'\t'
