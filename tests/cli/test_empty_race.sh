#!/usr/bin/env bash
# A race that measures nothing says so in one line, with the likeliest cause.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

run() { skiploop run -k libc --counters clock --rounds 1 --repeat --json "$@"; }

# warns REGEX ARGUMENT...: once on the terminal, and in every row.
warns() {
    exits 0 run "${@:2}"
    equal "$(grep -cE -- "$1" err)" 1
    equal "$(jq --arg line "$1" '[.rows[].workload.note | test($line)] | unique' -c out)" '[true]'
}

seq -f 'line %g: disk quota exceeded' 1 500 >app.log
exits 0 run --text app.log -p quota -p 'no such line'
holds '[.rows[].workload.note] == [null, null]'
warns 'the pattern does not occur$' --text app.log -p 'quota disk'
warns 'does not occur in the first 64 B' --text app.log -p 'line 400' --text-bytes 64
warns 'differs in case, which --ignore-case' --text app.log -p QUOTA
warns 'does not occur' --text app.log --lines -p 'exceededline'

printf 'pattern,\r\ndisk quota,\r\n"7: disk",\r\n' >sheet.csv
warns 'none of the 3 patterns occurs.*separators, quotes and the heading are taken literally' \
    --text app.log --patterns sheet.csv -o sheet.db
exits 0 skiploop report sheet.db --format md -o sheet.md
has 'none of the 3 patterns occurs' sheet.md

iconv -t UTF-16 app.log >wide.log
warns "iconv -f UTF-16LE -t UTF-8" --text wide.log --patterns <(echo quota | iconv -t UTF-16)
refuses 1 "no match.*iconv -f UTF-16LE -t UTF-8" skiploop find -p quota wide.log

xz --format=lzma <app.log >app.log.lzma
warns 'does not occur.*looks compressed' --text app.log.lzma -p quota
has 'lzma archive' err
refuses 1 'no match.*looks compressed' skiploop find -p quota app.log.lzma

warns "has no 'M' or 'Y', and ambiguity codes" --text @random:ACGT:4K -p GTGYCAGCMGCC
refuses 1 "no match: .* has no 'M' or 'Y'" skiploop find -p gtgycagcmgcc @ecoli
exits 1 skiploop find -p 'quota?' app.log
equal "$(cat out err)" ""

{ echo '>chr1' && head -c 70000 /dev/zero | tr '\0' N && seq 90000 | sed y/0123456789/ACGTACGTAC/; } >chr1.fa
warns "100% of the first 64 KiB is one byte, 'N'" --text chr1.fa --text-bytes 64K --lengths 4
exits 0 run --text chr1.fa --lengths 4 --per-length 1
holds '.rows[0].workload.note | test("one byte") | not'

{ printf @ && head -c 140000 /dev/zero | tr '\0' x && printf '\nACGT\n+\nIIII\n'; } >long.fq
exits 0 skiploop find -p IIII long.fq
has 'read as plain bytes' err
