#!/usr/bin/env bash
# tuned.c as its reviewer sees it: its length, its layout, and the files for one instruction set.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/checks.sh"

# reads_well FOLDER MOST_LINES
reads_well() {
    local lines
    lines=$(wc -l <"$1/tuned.c")
    ((lines <= $2)) || fail "$1/tuned.c has $lines lines, not at most $2"
    equal "$(awk 'length > 100' "$1"/tuned.[ch])" ''
    equal "$(grep -E '^#.*SL_(HAS_|MODEL)' "$1/tuned.c")" ''
    # Within an instruction set, only what wraps each kernel may come again.
    equal "$(awk '/^#endif \/\* [a-z0-9]+ \*\/$/ { delete seen }
                  /^\/\* ---- (vector|probe|short|parts)\// && seen[$3]++ { print $3 }' "$1/tuned.c")" ''
}

export_to untuned '{}'
reads_well untuned 10399
# Whatever was tuned, other CPUs get the library's choices.
export_to wide '{"shortest_text": 1000000, "choices": [
    {"mode": "count", "kernel": "rare-bytes:isa=avx512,unroll=2", "max_length": 4},
    {"mode": "count", "kernel": "bit-sieve:isa=avx512,ahead=0", "max_length": 90},
    {"mode": "count", "kernel": "gram-stride:isa=avx512,slots=12"}]}'
reads_well wide 10399
for set in sse2 neon; do
    sed -n "/sl_count_on_$set\[/,/^};/p" wide/tuned.c >table
    has 'gs_b_strategy_count' table
done

export_to one '{"functions": ["memmem"], "isa": "avx2"}'
reads_well one 2000
equal "$(grep -cE '_mm512|__m512|arm_neon|emmintrin|_finder' one/tuned.c)" 0
has "^ \* Left out: .*the library's choices" one/tuned.c

# gcc 14.2's AddressSanitizer crashes in the AVX-512 form, which must then not be chosen.
export_to sanitized '{"functions": ["count"], "isa": "avx512",
                      "choices": [{"mode": "count", "kernel": "rare-bytes:isa=avx512"}]}'
cat >zeros.c <<'END'
#include "sanitized/tuned.h"
static const char zeros[4096];
int main(void) { return sl_tuned_count(zeros, sizeof zeros, zeros, 1) != sizeof zeros; }
END
gcc -Og -fsanitize=address zeros.c sanitized/tuned.c -o zeros
ASAN_OPTIONS=detect_leaks=0:detect_stack_use_after_return=1 exits 0 ./zeros

# The fall-back answers every call. libc takes all of strstr, and some lengths of the other two.
export_to fall_back "$(jq -n --argjson calls "$all_calls" '{functions: $calls, isa: "avx2", to_libc: [
    {function: "strstr"}, {function: "memmem", min_length: 2, max_length: 5},
    {function: "strcasestr", min_length: 9}]}')"
has "sl_tuned_memmem calls libc's memmem for patterns of 2 to 5 bytes" fall_back/tuned.c
cc -std=c99 -O1 "${strict[@]}" -DSL_FORCE_PORTABLE -c fall_back/tuned.c
equal "$(nm -u tuned.o | grep -oE '(memmem|strstr|strcasestr)$' | xargs)" 'memmem strcasestr strstr'
equal "$(nm -g --defined-only tuned.o | grep -c own)" 0
cc -DTUNED -I fall_back "$programs/answers.c" tuned.o -o answers
exits 0 ./answers 2 300

export_to only_libc '{"functions": ["strstr"], "to_libc": [{"function": "strstr"}]}'
reads_well only_libc 60
c++ -x c++ "${strict[@]}" -fsyntax-only only_libc/tuned.c
refuses 2 'libc lacks' export_to never '{"to_libc": [{"function": "count"}]}'
