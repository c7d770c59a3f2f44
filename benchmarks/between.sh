#!/bin/bash
# How well a ratio of two kernels repeats under a caller. It makes three runs, and prints for each
# size of caller the range of a ratio over the runs: the median and the worst of all such ratios.
# Arguments go to `skiploop run`.
set -euo pipefail
skiploop=${SL_BUILD:-$(dirname "$0")/../build}/skiploop

race() {
    "$skiploop" run -k quick-search -k scout -k horspool -k libc --baseline quick-search --text @bible \
        --text-bytes 16,105,1500 --lengths 8 --mode first --between 0,16K,64K,256K,4M \
        --counters clock --json "$@" 2>/dev/null
}

printf 'caller\tratios\tmedian\tworst\n'
for _ in 1 2 3; do race "$@"; done | jq -rs '
    def percent: . * 1000 | round / 10 | "\(.)%";
    [.[].rows[] | select(.kernel != "quick-search")]
    | group_by(.workload.between)[]
    | .[0].workload.between as $between
    | [group_by([.workload_id, .kernel])[] | map(.speedup.value) | max / min - 1] | sort
    | ["\($between / 1024) KiB", length, (.[length / 2 | floor] | percent), (max | percent)] | @tsv'
