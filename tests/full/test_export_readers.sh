#!/bin/bash
# The programs that exports are for can read them: compare.py, LaTeX and a C compiler.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

for name in old new; do
    exits 0 skiploop run -k horspool -k libc -k sbndm4 --text @bible --text-bytes 64K \
        --lengths 2,8 --rounds 9 --counters clock -o "$name.db"
    exits 0 skiploop export "$name.db" --format gbench -o "$name.json"
done
exits 0 /usr/bin/python3 -B /usr/share/benchmark/compare.py --no-color benchmarks old.json new.json
equal "$(grep -c '_pvalue .*U Test, Repetitions: 9 vs 9' out)" 5
if grep WARNING out err; then fail "compare.py has doubts"; fi

for kind in awkward machines study; do
    "$SL_BUILD/tests/report/report_sample" "$kind" "$kind.db"
done
for name in old awkward machines study; do
    exits 0 skiploop export "$name.db" --format tex -o "$name.tex"
    exits 0 pdflatex -interaction=nonstopmode -halt-on-error "$name.tex"
done
printf '%s\n' '\documentclass{article}\begin{document}' '\input{old}\input{awkward}' \
    '\clearpage The paper goes on.\end{document}' >paper.tex
exits 0 pdflatex -interaction=nonstopmode -halt-on-error paper.tex
pdftotext paper.pdf
has horspool paper.txt
has '</script><b>x</b>' paper.txt
has 'The paper goes on' paper.txt

# One file for an x86 and an Arm machine.
exits 0 skiploop export machines.db --format c -o both
cat >main.c <<'END'
#include "both/tuned.h"
#include <string.h>
int main(void) {
    static char text[1 << 20];
    memcpy(text + 70000, "needle in a haystack", 20);
    return sl_tuned_count(text, sizeof text, "needle in a hays", 16) != 1 ||
           sl_tuned_memmem(text, sizeof text, "hays", 4) != text + 70012;
}
END
cc -std=c99 -O2 -Wall -Wextra -Werror main.c both/tuned.c -o main
./main
