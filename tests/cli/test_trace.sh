#!/bin/bash
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

printf 'abac' >text
exits 0 skiploop trace brute-force --text text -p ac --repeat
equal "$(tr '\n' ' ' <out)" "length,pattern,region,offset,bytes \
2,0,text,0,1 2,0,pattern,0,1 2,0,text,1,1 2,0,pattern,1,1 2,0,text,1,1 2,0,pattern,0,1 \
2,0,text,2,1 2,0,pattern,0,1 2,0,text,3,1 2,0,pattern,1,1 "

# Text and pattern are a line each, and take turns.
exits 0 skiploop trace brute-force --text text -p ac --cache cold --reuse
equal "$(tr '\n' ' ' <out)" "length,distance,text,pattern,tables,all 2,1,4,4,0,8 2,,1,1,0,2 "
exits 0 skiploop trace brute-force --text text -p ac --cache cold --curve --json
holds 'map([.misses, .accesses, .miss_ratio]) == [[10, 10, 1], [2, 10, 0.2]]'

exits 0 skiploop trace horspool --text @random:4:4K --lengths 2,5 --per-length 2 --json
holds '(map([.length, .pattern]) | unique) == [[2, 0], [2, 1], [5, 0], [5, 1]]'
holds 'all(.offset >= 0 and .offset < {text: 4096, pattern: .length, tables: 2048}[.region])'

# A reader may stop early.
skiploop trace brute-force --text @random:4:1M --lengths 8 | head -n 2 >out
equal "$(wc -l <out)" 2
skiploop trace horspool --text text -p ac >/dev/full 2>err && fail "a full disk passed"
has 'cannot write the trace: No space' err

refuses 2 'libc: .*accessors' skiploop trace libc --text text -p ac
refuses 2 'only one of' skiploop trace horspool --text text -p ac --reuse --curve
refuses 2 'one text, at one size' skiploop trace horspool --text text --text-bytes 3,4 -p ac
refuses 2 'horspool' skiploop trace horspol --text text -p ac
