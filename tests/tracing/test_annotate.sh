#!/bin/bash
# Where a search's counts fall: by line, by instruction, in cg_annotate, and in the picture.
# shellcheck disable=SC2016
# shellcheck source=tracing.sh
source "$(dirname "$0")/tracing.sh"

# Line 7 has one load of each line of the text, and line 8 a branch on it.
cat >mine.c <<'C'
#define _GNU_SOURCE
#include <string.h>
volatile unsigned odd;
void *my_memmem(const void *text, size_t n, const void *pattern, size_t m) {
    const volatile unsigned char *bytes = text;
    for (size_t i = 0; i < n; i += 64) {
        unsigned byte = bytes[i];
        if (byte & 1)
            odd++;
    }
    return memmem(text, n, pattern, m);
}
C
echo '{"name": "usual", "parameters": {}}' >core.json
work=(--text @random:26:64K -p ABCDEFGHIJKLMNOP --cache cold --prefetch off --core core.json)
exits 0 skiploop annotate mine.c --cc gcc "${work[@]}" --json
mv out mine.json
holds '.no_source_lines == null and (.lines | map(select(.file // "" | endswith("/mine.c"))) | INDEX(.line)
       | (.["7"] | .loads == 1024 and .l1d_misses == 1024 and .text == "unsigned byte = bytes[i];")
         and (.["8"] | .l1d_misses == 0 and .branches >= 1024))' mine.json
holds '.instructions | map(select(.object == "kernel" and .l1d_misses == 1024))
       | length == 1 and (.[0] | .line == 7 and (.text | test("^mov")))' mine.json
holds '[.instructions[] | select(.branch_misses > 0) | .text | test("^(\\w+ )?(j|call)")] | length > 0 and all' mine.json

# The parts add up to the totals, and those are what `run` counts of the timed code.
exits 0 skiploop annotate scout "${work[@]}" --json
mv out scout.json
holds '. as $all | .metrics | to_entries | length >= 11 and all(.key as $metric | .value.value
       | . == ([$all.lines[][$metric]] | add) and . == ([$all.instructions[][$metric]] | add))' scout.json
holds '.no_source_lines == null and (.lines | max_by(.instructions).file | test("scout"))' scout.json
exits 0 skiploop run -k scout "${work[@]}" --rounds 1 --json
jq -s '[.[0], .[1].rows[0]]' scout.json out >both
holds 'map([.build.code_hash, (.metrics | .instructions, .loads, .stores, .branches).value]) | .[0] == .[1]' both
holds "$near"' map(.metrics) | .[1] as $run | .[0] | (.l1d_misses.value | near($run.l1d_misses.value; 0.01))
       and (.modelled_cycles.value | near($run.modelled_cycles.value; 0.1))' both

# That run's picture: the text is passed once, upwards, and misses in every row.
holds '.rows[0].details.accesses | .columns == 96 and (.regions | INDEX(.name)
       | (.text.rows | length == 32 and all(test("x")) and (map(match("^ *").length) | . == sort and first < last))
         and .pattern != null and all(.[].rows[]; length <= 96))'
exits 0 skiploop run -k horspool --text @random:26:2K -p abcd --rounds 1 --json --counters traced
holds '.rows[0].details.accesses | .complete and (.regions | map(.name) == ["text", "pattern", "tables", "other"]
       and all(.[:3][].rows[]; test("[xo]") | not))'

# cg_annotate finds the summary's totals in the lines, and shows the source.
skiploop annotate mine.c --cc gcc "${work[@]}" --format cachegrind >mine.cg 2>err
exits 0 cg_annotate --auto=yes --show=Ir,Dr,Dw --show-percs=no mine.cg
equal "$(grep 'PROGRAM TOTALS' out | tr -d , | awk '{ print $1, $2, $3 }')" \
    "$(jq -r '.metrics | "\(.instructions.value) \(.loads.value) \(.stores.value)"' mine.json)"
has '1,024 +0 +unsigned byte = bytes' out
equal "$(awk '/^[0-9]/ { for (i = 2; i <= NF; i++) sum[i] += $i; n = NF }
              END { printf "summary:"; for (i = 2; i <= n; i++) printf " %d", sum[i] }' mine.cg)" "$(tail -n 1 mine.cg)"

exits 0 skiploop annotate mine.c --cc gcc "${work[@]}"
has ' 1024 .* mine.c:7 +unsigned byte' out
has 'simulated, as a what-if' out

# A binary has instructions, and says why it has no lines.
gcc -O2 -shared -fPIC -o mine.so mine.c
exits 0 skiploop annotate mine.so:my_memmem "${work[@]}"
has 'no source lines: it came as a binary' out
has ' 1024 .* mine.so +[0-9a-f]+ +mov' out

refuses 2 'cachegrind' skiploop annotate scout "${work[@]}" --format html
refuses 2 'contradicts' skiploop annotate scout "${work[@]}" --format text --json
refuses 2 'at least' skiploop annotate sbndm4 --text @random:26:1K -p a
