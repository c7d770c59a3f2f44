#!/usr/bin/env bash
# Texts and patterns, as `run` takes them.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

run() { skiploop run -k libc --counters clock --rounds 2 --json "$@"; }

printf 'one two  two\n' >text
printf '\xef\xbb\xbfone\r\n\r\ntwo \r\n\r\n' >patterns
exits 0 run --text text --patterns patterns
holds '[.rows[] | [.workload.length, .matches]] == [[3, 1], [4, 1]]'
: >empty
refuses 2 'empty is empty' run --text text --patterns empty
equal "$(wc -l <err)" 1

printf '>a GATTC\nCCGA\nTTCGA\n>b\r\nTTCGAT\r\nTC' | gzip >joined.fa.gz
exits 0 run --text - --patterns <(printf '>probe\ngat\ntc\n' | iconv -t UTF-16) <joined.fa.gz
holds '.rows[0] | .matches == 2 and .workload.text_bytes == 17 and (.workload.note | test("gzip; FASTA"))'

printf 'ab\r\nba\r\nabab\r\n' >lines
exits 0 run --text lines --lines -p ba
holds '.rows[0] | .matches == 2 and .workload.spans == 3'
refuses 2 'longest record or line' run --text lines --lines --lengths 5

mkdir mixed
cp text joined.fa.gz mixed
exits 0 run --text mixed -p GATTC
holds '.rows[0].matches == 2'
refuses 2 'both sequences' run --text mixed -p gattc

# Saved patterns come back the same, line ends and NULs included.
exits 0 run --text @random:256:8K --lengths 1,300 --save-patterns saved
expected=$(jq -c '[.rows[] | [.workload.length, .workload.patterns, .matches]]' out)
exits 0 run --text @random:256:8K --patterns saved
holds "[.rows[] | [.workload.length, .workload.patterns, .matches]] == $expected"

# They are never saved over an input or a database, under any name.
exits 0 run --text text -p one -o results.db
exits 0 skiploop new mine.c
ln text hard && ln -s text soft
mkdir parts && seq 900000 >parts/a && echo unread >parts/b
sums=$(cksum text patterns results.db mine.c parts/*)
save() { refuses 2 'never overwritten' run --dry-run --save-patterns "$@"; }
for name in text hard soft results.db; do save $name --text text --lengths 2; done
save patterns --text text --patterns patterns
save mine.c --text text --lengths 2 -k mine.c
save parts/b --text parts --text-bytes 64 --lengths 2
save hard --text - --lengths 2 <text
equal "$(cksum text patterns results.db mine.c parts/*)" "$sums"
exits 0 run --text text -p two --save-patterns saved --dry-run
equal "$(tail -n +2 saved)" 74776f

exits 0 run --text @density:1K:64K --lengths 4-8 --part 2/3
holds '[.rows[] | [.workload.length, .matches]] == [[5, 64], [8, 64]]'
refuses 2 'I/N' run --text text --lengths 2 --part 1/2

# The reference agrees with a kernel where matches overlap, also by a million symbols.
agree() {
    exits 0 skiploop run --counters clock --rounds 1 --repeat --json "$@"
    holds 'all(.rows[]; .status == "ok")'
}
agree -k kmp -k fjs:width=16 --text @fibonacci:4K --text @random:2:4K --lengths 1,5,13 --mode all
agree -k kmp --text @periodic:a:2M --lengths 1M --per-length 1
holds '.rows[0].matches == 1048577'

seq 0 9998 | gzip >cut.gz
truncate -s 9000 cut.gz
refuses 2 'cut.gz is cut short' run --text cut.gz --text-bytes 64
refuses 2 'cut.gz is cut short' skiploop tune cut.gz
equal "$(wc -l <err)" 1

truncate -s 17G sparse
refuses 2 'limit of 16 GiB' run --text sparse
exits 0 run --text sparse --text-bytes 16 --lengths 16 --dry-run
