#!/bin/bash
# survey: its JSON, its files, and that the report says what the terminal does. No timing decides.
# shellcheck source=../testing.sh
source "$(dirname "$0")/../testing.sh"

seq 20000 >numbers
small=(numbers --lengths 8 --unroll '1,3' --table int --cc gcc --opt O2 --counters clock)

# With no budget, --rounds fixes all that is run.
exits 0 skiploop survey "${small[@]}" --rounds 1 -o cpu --json
holds '.machine.id != null and (.summary | contains("The CPU is"))'
holds '.recommended | .kernel == "tuned-bm" and .cc == "gcc" and .opt == "O2" and .axes.table == "int"'
holds '[.choices[].choice] == ["unroll", "table", "cc", "opt"]'
holds '.choices[0].best == .recommended.axes.unroll and .choices[0].worth.value >= 1'
holds '[.choices[].outcome == "not varied"] == [false, true, true, true]'
holds '[.grid[].build.unroll] == [3, 1]'
holds '[.fastest[].kind] == ["numbers", "English", "source code", "DNA", "short lines"]'
holds '.fastest[0] | .winner != null and .libc.value > 0 and .surveyed.value > 0'
headline=$(jq -r '.summary | split("\n")[0] | rtrimstr(".")' out)
equal "$(head -n 1 cpu/report.md)" "## $headline"
has '^\| MIPS R3000 \| published in 1991 \| unroll 3, char table \| 1\.08 \| 13\.0 \|' cpu/report.md
has '^\| AMD EPYC \(Zen 3\), [-0-9]+ \| reference survey \| unroll 1,' cpu/report.md

exits 0 skiploop merge -o merged.db cpu/results.db
exits 0 skiploop report merged.db -o merged.md
equal "$(grep -m 8 '^[#|]' merged.md)" "$(grep -m 8 '^[#|]' cpu/report.md)"

# A budget that nothing fits into still ends, and says what it did not learn.
exits 0 skiploop survey "${small[@]}" --cflags "-DUNCACHED=$$$RANDOM" --budget 1ms -o hurried
has '^On .*, too few rounds ran to say how to build tuned-bm ' out
has 'The budget left 1 of the 2 builds untried' out
has 'Unroll factor +3 .*Undecided: raise --budget' out
has 'no race of every kernel on numbers' out

# A kernel has only the choices that it declares, and the lengths that it takes.
exits 0 skiploop survey numbers -k bf8b --lengths 4,8 --cc gcc --counters clock --budget 1ms --json
holds '[.choices[].choice] == ["cc", "opt"] and (.conditions.searches | contains("length 8 in"))'

refuses 2 'bf8b cannot be surveyed' skiploop survey numbers -k bf8b --lengths 4 --counters clock
refuses 2 'a survey is of one kernel' skiploop survey numbers -k 'scout*'
refuses 2 'give any other axis' skiploop survey numbers -k horspool:guard=1,2
refuses 2 'missing' skiploop survey missing
echo mine >hurried/report.md
refuses 2 'did not write hurried/report.md' skiploop survey numbers -o hurried

exits 0 skiploop fleet --parallel --on : --on far --dry-run --json -- survey --budget 40s
holds '[.shards[].place] == [":", "far"]'
