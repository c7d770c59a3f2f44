#!/usr/bin/env bash
# On busybox and Perl: what recording costs, and what `try` gains with libskiploop.
# Usage: benchmarks/recording.sh
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../tests/testing.sh"
# shellcheck source=tests/full/real_programs.sh
source "$SL_SOURCE/tests/full/real_programs.sh"
export LC_ALL=C

microseconds() {
    local start=${EPOCHREALTIME/./}
    "$@" >out 2>err || fail "$(cat err)"
    echo $((${EPOCHREALTIME/./} - start))
}

# The command's time alone, taken inside whatever runs it.
# shellcheck disable=SC2016 # for the inner shell
timed=(bash -c 'start=${EPOCHREALTIME/./}; "$@" >/dev/null; echo $((${EPOCHREALTIME/./} - start))' -)

prepare_programs 10
sync text
for line in "${programs[@]}"; do
    read -ra program <<<"$line"
    echo "$line"
    for _ in {1..21}; do
        rm -f calls inner.calls
        inside="$("${timed[@]}" "${program[@]}"), $(skiploop record -o inner.calls -- "${timed[@]}" "${program[@]}" 2>err)"
        echo "[$(microseconds "${program[@]}"), $(microseconds skiploop record --json -o calls -- "${program[@]}"),"
        echo "$(<err), $inside]"
    done >recorded
    jq -rs --argjson bytes "$(stat -c %s calls)" 'def median(f): map(f) | sort | .[length / 2 | floor];
        "  \(median(.[0]) / 1000 | round) ms; recorded, it takes \(median(.[4] / .[3] - 1) * 100 | round)% longer," +
        " or \(median(.[1] / .[0] - 1) * 100 | round)% with all that record does before and after\n" +
        "  the file has \($bytes / 1e5 | round / 10) MB; searching is \(median(.[2].share) * 100 | round)%"' recorded
    skiploop try -- "${program[@]}" </dev/null | sed -n '1,3s/^/  /p'
done
