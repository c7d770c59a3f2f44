#!/usr/bin/env bash
# Fuzzes the readers under ASan and UBSan: FUZZ_TARGETS, for FUZZ_SECONDS of CPU time each.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

read -ra flags <<<"$(pkg-config --cflags --libs glib-2.0 jansson libxxhash zlib liblzma libzstd)"
flags+=(-O1 -g -D_GNU_SOURCE -fno-sanitize-recover=all -Qunused-arguments)
flags+=(-I"$SL_SOURCE" -I"$SL_SOURCE/kernels" -I"$SL_SOURCE/kernels/library")
for file in "$SL_SOURCE"/bench/{calls,input,text,workload}/*.c "$SL_SOURCE"/system/{,disk/}*.c; do
    clang -c -fsanitize=fuzzer-no-link,address,undefined "$file" "${flags[@]}" \
        -o "$(basename "$(dirname "$file")")-$(basename "$file" .c).o"
done
ar rc readers.a ./*.o

mkdir seeds
printf '>a one\r\nACGT\r\nacgt\n;note\n>b\nNN-*\n' >fasta
printf '@r1\nGACCA\n+\n@ACCA\n@r2\nAC\nCAT\n+r2\n>AC\nCA\n' >fastq
printf '\xef\xbb\xbfone\r\n\r\ntwo \rcaf\xe9' >lines
printf '# skiploop patterns, in hex\n00ff\n0x41 \\x42:43\n' >hex
for sample in fasta fastq lines hex; do
    for filter in cat gzip xz zstd bzip2 'iconv -f latin1 -t UTF-16' 'iconv -f latin1 -t UTF-16BE'; do
        for format in 0 2 3; do
            { printf '%b' "\\0$format" && $filter <$sample; } >"seeds/$sample-$format-${filter//[ -]/}"
        done
    done
done
for way in 'filter one memmem' 'filter two strstr' 'filter CAF strcasestr'; do
    # shellcheck disable=SC2086
    exits 0 skiploop record -o "seeds/${way##* }.calls" "$SL_BUILD/tests/record/record_subject" $way <lines
done

for target in ${FUZZ_TARGETS:-text patterns calls}; do
    clang -fsanitize=fuzzer,address,undefined "$SL_SOURCE/tests/fuzz/$target.c" readers.a \
        "${flags[@]}" -lbz2 -lm -o "$target"
    mkdir "corpus-$target"
    # libFuzzer stops by the wall clock, which says little on a busy machine.
    spent=0 runs=0 TIMEFORMAT='%0U + %0S'
    while ((spent < ${FUZZ_SECONDS:-600})); do
        { time G_SLICE=always-malloc "./$target" -max_total_time=30 -max_len=2048 \
            -artifact_prefix="$SL_BUILD/fuzz-$target-" "corpus-$target" seeds 2>log; } 2>seconds ||
            fail "$(tail -n 60 log)"
        spent=$((spent + $(<seconds)))
        runs=$((runs + $(sed -n 's/^Done \([0-9]*\) runs.*/\1/p' log)))
    done
    echo "$target: $runs inputs in $spent s of CPU time, and no finding"
done
