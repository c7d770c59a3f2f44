#!/usr/bin/env bash
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

# finds EXPECTED ARGUMENT...: line ends count as commas, and tabs as spaces.
finds() {
    exits 0 skiploop find "${@:2}"
    equal "$(tr '\t' ' ' <out | paste -sd,)" "$1"
}

printf TATATATCTATAT >text
for kernel in '' libc horspool tuned-bm:bounds=sentinel fjs:width=16; do
    finds 0,2,8 ${kernel:+-k $kernel} -p TATAT text
    finds 3 ${kernel:+-k $kernel} --count -p TATAT text
    finds 1 ${kernel:+-k $kernel} --first --hex 4154 - <text
    # More matches than one call returns, in more bytes than one read gives.
    exits 0 skiploop find ${kernel:+-k $kernel} -p abab - < <(printf 'ab%.0s' {1..100000})
    seq 0 2 199996 | cmp - out
done
finds 0,2,4,6,8,10 --any '?' -p 'T?T' text
finds 0 --first -p y - < <(yes)
printf '\1\0\377\1\0\377' >binary
finds 0,3 --hex 0100ff binary

exits 1 skiploop find -p GG text
equal "$(cat out err)" ""
exits 1 skiploop find --count -p GG text
equal "$(cat out)" 0
refuses 1 'longer than the text' skiploop find -p TATATATCTATATA text
refuses 1 'empty' skiploop find -p T /dev/null

exits 0 skiploop find --json -p TATAT text
holds '. == {matches: [{offset: 0}, {offset: 2}, {offset: 8}], count: 3}'
exits 1 skiploop find --json -p GG text
holds '. == {matches: [], count: 0}'
exits 0 skiploop find --json --count -p TATAT text
holds '. == {count: 3}'

# Sequences
printf '>a GATTC\nCCGA\nTTCGA\n>b\r\nTTCGAT\r\nTC' >joined.fa
finds 2 --count -p GATTC joined.fa
has 'FASTA; 2 sequences' err
finds 'a 2,b 3' -p gattc joined.fa
finds 'a 2,b 3' --any n -p gantc joined.fa
finds 1 --count --text-format raw -p GATTC joined.fa
printf '@r1\nGACCA\n+\n@ACCA\n@r2\nACCAT\n+r2\n>ACCA\n' >reads.fq
finds 2 --count -p ACCA reads.fq
finds 'gi|110640213|ref|NC_008253.1| 0' --first -p agcttttcattctg @ecoli

# Archives
{ printf xxnee | gzip && printf 'dle needle' | gzip; } >members.gz
finds 2,9 -p needle members.gz
seq 0 9998 | gzip >cut.gz
truncate -s 9000 cut.gz
for mode in --count --first --json; do
    refuses 2 'cut.gz is cut short.*byte 9000' skiploop find $mode -p 77 cut.gz
done

# Folders: no match crosses files, and only sequences ignore case.
mkdir -p tree/sub tree/.git
printf 'gattc GATTC gat' >tree/$'a\xff"'
printf tc >tree/b
gzip <joined.fa >tree/sub/c.gz
printf gattc >tree/.git/d
mkfifo tree/pipe
ln -s .. tree/sub/loop
finds 'tree/a\xff" 0,tree/sub/c.gz a 2,tree/sub/c.gz b 3' -p gattc tree
has '3 files; 3 hidden' err
exits 0 skiploop find --json -p gattc tree/
holds '.matches[0].file == "tree/a\\xff\"" and
       .matches[2] == {file: "tree/sub/c.gz", record: "b", offset: 3}'

refuses 2 'cannot read missing' skiploop find -p a missing
refuses 2 'one pattern' skiploop find text
refuses 2 'one pattern' skiploop find -p a -p b text
refuses 2 'empty' skiploop find -p '' text
refuses 2 'bad hex' skiploop find --hex 6 text
refuses 2 'not both' skiploop find --count --first -p a text
refuses 2 'horspool' skiploop find -k horspol -p a text
refuses 2 'at least 4 bytes' skiploop find -k hash-chain:q=4 -p TAT text
refuses 2 'no wildcards' skiploop find -k libc --any '?' -p a text
refuses 2 'single byte' skiploop find --any ab -p a text
refuses 2 'line 1.*FASTA' skiploop find --text-format fasta -p a text
refuses 2 'cannot write' sh -c 'skiploop find -p T text >/dev/full'

# The advice for a window that is too large must work.
zstd -q --long=31 <text >long.zst
refuses 2 'needs more memory' skiploop find -p TATAT long.zst
sh -c "$(cut -d "'" -f 2 err)" <long.zst | cmp - text

# Nothing in a name reaches a terminal that could change what it shows.
mkdir odd
cp text odd/$'a\xc2\x9bb\xe2\x80\xaec\xc3\xa9'
finds 'odd/a\xc2\x9bb\xe2\x80\xaecé 0' --first -p TATAT odd
