#!/usr/bin/env bash
# Streams past 4 GiB, sampling, and archives that expand without end, each in bounded memory.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

# peaks_below MEGABYTES STATUS COMMAND...
peaks_below() {
    exits "$2" /usr/bin/time --quiet -f %M -o peak "${@:3}"
    echo "$(<peak) KiB at most: ${*:3}"
    (($(<peak) * 1024 < $1 * 1000000)) || fail "over $1 MB"
}

# Matches lie across the edges of pipe reads, file reads, 2 GiB and 4 GiB, and at both ends.
gib=$((1 << 30))
offsets=(0 65533 131069 $((2 * gib - 3)) $((4 * gib - 3)) $((4 * gib + 131071)) $((5 * gib - 6)))
for offset in "${offsets[@]}"; do
    printf needle | dd of=text bs=1 seek="$offset" conv=notrunc status=none
done
finds_them() {
    peaks_below 100 0 skiploop find -p needle "$@"
    equal "$(paste -sd' ' out)" "${offsets[*]}"
}
finds_them - < <(cat text)
finds_them -k tuned-bm:bounds=sentinel text
zstd -q -1 text
finds_them text.zst

peaks_below 100 0 skiploop find -p gattc - < <(echo '>one' && tr '\0' A <text && echo GATTC)
equal "$(<out)" $'one\t'$((5 * gib))

cat text.zst text.zst text.zst text.zst >bomb.zst
head -c 64M < <(yes a) | zstd -q >lines.zst
(
    ulimit -v $((500000000 / 1024))
    peaks_below 500 0 skiploop run -k libc --text text.zst --lengths 8 --dry-run --json
    holds '.workloads[0] | .text_bytes <= 268435456 and (.note | test("sampled: .* of 5 GiB"))'
    peaks_below 500 0 skiploop run -k libc --text lines.zst --lines --dry-run --json
    holds '.workloads[0] | .spans <= 2097152 and (.note | test("sampled"))'
    peaks_below 500 2 skiploop run -k libc --text bomb.zst
    has 'limit of 16 GiB' err
    peaks_below 500 2 skiploop run -k libc --text @bible --patterns bomb.zst
    has 'limit of 128 MiB' err
)
