#!/usr/bin/env bash
# How long outside code takes to rank, from an empty cache: one new kernel, or 200 SMART files.
# Usage: benchmarks/own_kernel.sh [new|folder]
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"
# shellcheck source=tests/verify/smart_files.sh
source "$SL_SOURCE/tests/verify/smart_files.sh"
export XDG_CACHE_HOME=$scratch/cache
TIMEFORMAT='%1R s by the clock; CPU %1U s user, %1S s system'
workload=(--text @bible --text-bytes 1M)

new_kernel() {
    exits 0 skiploop new mine.c
    exits 0 skiploop verify -k mine.c
    exits 0 skiploop run -k mine.c -k libc "${workload[@]}" --lengths 8,32
}

# One file of each faulty kind, and the rest with distinct code, so that none is timed as another.
write_folder() {
    smart_folder smart
    rm smart/stray.c
    for ((i = $(find smart -name '*.c' | wc -l); i < 200; i++)); do
        smart_file "smart/file$i.c" "if (m < $((i % 5)) || n == -$i) return -1; y[n] = x[0] + $i;"
    done
}

rank_folder() {
    skiploop run -k smart "${workload[@]}" --lengths 4,16,64,256 --json >out || (($? == 1))
    jq -c '[.rows[].status] | group_by(.) | map({(.[0]): length}) | add' out
}

if [[ ${1:-new} == new ]]; then
    time new_kernel
else
    write_folder
    time rank_folder
fi
