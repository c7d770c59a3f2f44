#!/bin/bash
# verify catches planted bugs, shrinks them, and prints commands that repeat them.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"

# One file holds all the bugs, as the values of an axis.
cp "$SL_SOURCE/tests/verify/planted.c.in" planted.c
exits 1 skiploop verify -k planted.c --json
cp out verdicts

# verdict BUG FILTER
verdict() {
    holds ".variants | map(select(.axes.bug == \"$1\")) | length == 1 and (.[0] | $2)" verdicts
}
repeat() {
    bash -c "$(jq -r ".variants[] | select(.axes.bug == \"$1\") | .failure.command" verdicts)"
}

verdict none '.status == "ok" and .failure == null and .searches > 100000'
verdict long_shift '.status == "wrong" and .failure.fault == "miscount"'
verdict long_shift '.failure.pattern_hex == "61" and .failure.text_hex == "6261"'
exits 1 repeat long_shift
equal "$(cat out)" 0
verdict missed_overlap '.failure.pattern_hex == "6161" and .failure.text_hex == "616161"'
exits 0 repeat missed_overlap
equal "$(cat out)" 1
verdict read_past_end '.status == "crashed" and (.reason | test("past the end of the text"))'
exits 1 repeat read_past_end
has 'planted crashed' err
verdict read_before '.reason | test("before the start of the text")'
verdict read_past_pattern '.reason | test("past the end of the pattern")'
verdict write_text '.reason | test("writes to the text")'
verdict write_tables '.reason | test("writes to the tables")'
verdict small_tables '.reason | test("past the end of the tables")'
verdict signed_index '.status != "ok" and (.failure.text_hex | test("^(..)*[89a-f]"))'
verdict byte_shift '.status != "ok" and (.failure.pattern_hex | length) == 2 * 256'
verdict short_shift '.status != "ok" and (.failure.pattern_hex | length) >= 2 * 65535'
verdict late_resume '.reason | test("misses the match.*stops and resumes")'
verdict trusts_hints '.reason | test("hints")'
verdict alignment '.reason | test("symbols into a cache line")'

# People get the same, in lines.
exits 1 skiploop verify -k planted.c:bug=none,long_shift
has "^wrong +planted:bug=long_shift: counts 0, not 1; smallest input: pattern 'a', text 'ba'$" out
has "printf 'ba' \| skiploop find -k .*planted.c:bug=long_shift --count -p a -$" out
has '^1 passed, 1 failed, 0 skipped' out

# Every value is covered, also one that is valid only beside another; --full takes every valid pair.
exits 0 skiploop new pairs.c
sed -i -e 's/\.axes = .*/.axes = "a=x,y,z b=1-3"/' -e 's/K_Q/1/g' pairs.c
cat >>pairs.c <<'EOF'
#if (defined(K_A_Y) && K_B != 3) || defined(K_A_Z)
#error "refused: no such pair"
#endif
EOF
exits 0 skiploop verify -k pairs.c --json
holds '[.variants[] | select(.status == "ok") | .axes] | (map(.a) | unique) == ["x", "y"]
       and (map(.b) | unique) == [1, 2, 3]'
holds '[.variants[] | select(.status == "skipped") | [.axes.a, .reason]] == [["z", "no such pair"]]'
exits 0 skiploop verify -k pairs.c --full --json
holds '[.variants[] | select(.status == "ok") | "\(.axes.a)\(.axes.b)"] == ["x1", "x2", "x3", "y3"]'
refuses 2 'pairs.*a=z is refused: no such pair' skiploop verify -k pairs.c:a=z

refuses 2 "nearest is 'horspool'" skiploop verify -k horspol
refuses 2 'seed' skiploop verify -k libc --seed x
