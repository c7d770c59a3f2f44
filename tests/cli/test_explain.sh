#!/bin/bash
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

work=(--text @random:26:64K --lengths 32 --per-length 2 --repeat --rounds 2)
exits 0 skiploop explain brute-force horspool "${work[@]}" --counters sim --json
holds '.explanations | length == 1'
holds '.explanations[0].table | map({(.figure): .}) | add
       | (.["bytes a shift"] | .source == "model" and .values[0] < 1.01 and .values[1] > 10)
         and (.["instructions a byte"] | .source == "sim" and .values[0] > 5 * .values[1])'
holds '.explanations[0].loops | all(.reason != null or (.instructions | length > 1))'
holds '.explanations[0].loops | any(.is_loop)'

exits 0 skiploop explain libc libc "${work[@]}" --counters clock
has 'libc and libc are the same machine code' out
has 'libc has no shifts or lookups' out

exits 0 skiploop explain hash-chain:q=8 horspool --text @random:26:4K --lengths 2 --rounds 1 \
    --counters clock
has 'was not timed \(skipped\): needs patterns of at least' out

refuses 2 'KERNEL' skiploop explain horspool "${work[@]}"
refuses 2 'horspool' skiploop explain horspol libc "${work[@]}"
