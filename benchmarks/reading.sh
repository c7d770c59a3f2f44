#!/usr/bin/env bash
# How `find --count` compares with `grep -cF` on a cached file of 1 GB, and how `run` scales.
# Usage: benchmarks/reading.sh [find|scale]
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"
export LC_ALL=C

# Output goes to a file: grep stops at the first match when it is /dev/null.
seconds() {
    local start=$EPOCHREALTIME
    "$@" >out 2>err || (($? == 1)) || fail "$(cat err)"
    jq -n "$EPOCHREALTIME - $start"
}

median() { jq -s 'sort | .[length / 2 | floor]' "$1"; }

bibles() {
    bible -l 80 Gen1:1-Rev22:21 >bible.txt
    for ((i = 0; i <= $1 / 4000000; i++)); do cat bible.txt; done >text
    truncate -s "$1" text
}

race_find() {
    bibles 1000000000
    sync text
    printf '%-34s %8s %8s %10s\n' pattern 'find, s' 'grep, s' grep/find
    for pattern in '#' the Jerusalem 'And the LORD spake unto Moses'; do
        rm -f ours theirs
        for _ in 1 2 3 4 5; do
            seconds skiploop find --count -p "$pattern" text >>ours
            seconds grep -cF "$pattern" text >>theirs
        done
        printf '%-34s %8.3f %8.3f %10.2f\n' "$pattern" "$(median ours)" "$(median theirs)" \
            "$(jq -n "$(median theirs) / $(median ours)")"
    done
}

scale_run() {
    printf '%8s %9s %8s %9s\n' 'text, MB' patterns seconds 'peak, MB'
    for size in '5 16' '50 16' '5 160' '50 160'; do
        read -r megabytes patterns <<<"$size"
        bibles $((megabytes * 1000000))
        /usr/bin/time -f '%e %M' -o cost skiploop run -k libc --text text --lengths 16 \
            --per-length "$patterns" --counters clock --rounds 2 >out 2>err
        read -r elapsed peak <cost
        printf '%8d %9d %8.2f %9d\n' "$megabytes" "$patterns" "$elapsed" $((peak * 1024 / 1000000))
    done
}

[[ ${1:-find} != find ]] || race_find
[[ ${1:-scale} != scale ]] || scale_run
