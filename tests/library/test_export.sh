#!/usr/bin/env bash
# tuned.c: what it says, what it refuses, and that it compiles cleanly and answers rightly.
# tests/full/test_exports.sh has every kernel, compiler and sanitizer.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/checks.sh"

# A kernel of the user's, with a header of its own, an axis and a least length.
mkdir "my kernels"
cat >"my kernels/last.h" <<'END'
#ifndef K_LAST_H
#define K_LAST_H
#include "parts/no_tables.h"
/* The kernel defines this later, so that two variants cannot share it. */
K_INLINE size_t k_first_to_compare(size_t m);
#endif
END
cat >"my kernels/2nd try.c" <<'END'
#include "last.h"
#define K_ABOUT .name = "2nd-try", .family = "own", .min_length = K_LEAST, \
                .worst_case = SL_YIELDING, .axes = "least=3,6"
K_INLINE size_t k_first_to_compare(size_t m) { return m - K_LEAST; }
K_INLINE void k_search(const k_tables *k, const k_sym *p, size_t m, const k_sym *t, size_t n,
                       sl_hits *hits) {
    (void)k; /* a remark that must survive */
    for (size_t at = 0; at <= n - m; at++) {
        size_t j = 0;
        if (t[at + k_first_to_compare(m)] == p[m - K_LEAST])
            while (j < m && t[at + j] == p[j])
                j++;
        if ((j == m && sl_found(hits, at)) || sl_gives_up(hits, at + 1, j))
            return;
    }
}
END
sed -i '1s/^/\xef\xbb\xbf/; s/$/\r/' "my kernels/last.h" # as some editors save it
tuning=$(jq -n '{
    machine: "Zen */ #error /* ??/\n\u202e\\", data: "sl_count.txt", frequency: [range(256) / 32640],
    choices: [
        {mode: "count", kernel: "my kernels/2nd try.c:least=6", max_text: 40},
        {mode: "count", kernel: "my kernels/2nd try.c", max_text: 90},
        {mode: "count", kernel: "horspool:unroll=4,table=char", max_letters: 2, max_length: 400},
        {mode: "count", kernel: "horspool", max_text: 200},
        {mode: "count", kernel: "gram-stride:gram=16", max_letters: 20},
        {mode: "count", kernel: "two-way"},
        {mode: "first", kernel: "kmp", max_length: 7},
        {mode: "first", kernel: "short-text"}]}')
export_to mixed "$tuning"
head -n 60 mixed/tuned.c >top
has '^ \* CPU: +Zen \*\\x2f #error /\\x2a \?\\x3f/\\x0a\\xe2\\x80\\xae\\x5c$' top
has '^ \* Data: +sl_count.txt$' top
has 'Licence: +MIT-0.*except for your own' top
has 'horspool:unroll=4,table=char if m <= 400, letters <= 2$' top
has 'First: +kmp if m <= 7$' top
has 'a remark that must survive' mixed/tuned.c
equal "$(grep -cE "$scratch|$SL_SOURCE|#include \"|SL_MODEL$|==== quick-search" mixed/tuned.c)" 0
export_to again "$tuning"
cmp mixed/tuned.c again/tuned.c

gcc -std=c99 -O2 "${strict[@]}" -c mixed/tuned.c -o mixed.o
equal "$(nm -g --defined-only mixed.o | cut -d' ' -f3 | xargs)" "sl_tuned_count \
sl_tuned_finder_count sl_tuned_finder_find sl_tuned_finder_free sl_tuned_finder_new sl_tuned_memmem"
cc -O1 -DTUNED -DUSUAL_CALLS -I mixed -c "$programs/answers.c"
cc answers.o mixed.o -o answers
exits 0 ./answers 2 1000
stack_is_within "$(sed -n 's/.*Stack: *at most \([0-9]*\) KiB.*/\1/p' top)" -DTUNED -DUSUAL_CALLS -I mixed mixed.o
g++ -x c++ "${strict[@]}" -fsyntax-only mixed/tuned.c

# Under the sanitizers, in this CPU's best instruction set: the full tests take the others.
isa=$(runnable_isas | tail -n 1)
export_to small "$(jq -n --arg isa "${isa,,}" --argjson calls "$all_calls" '{functions: $calls,
    choices: [{mode: "first", kernel: "short-text:isa=\($isa)", prepared: false},
              {mode: ("first", "all", "count"), kernel: "probe-scan:isa=\($isa)"}]}')"
cc -O1 -DTUNED -I small -c "$programs/answers.c" -o all_answers.o
clang++ -x c++ "${strict[@]}" "${sanitized[@]}" "-DSL_FORCE_$isa" -c small/tuned.c -o forced.o
clang++ "${sanitized[@]}" all_answers.o forced.o -o answers
exits 0 ./answers 3 300
exits 1 cc -fsyntax-only -DSL_FORCE_NEON -U__ARM_NEON mixed/tuned.c
has 'lacks the instruction set' err

# It takes no other program to write the file.
mkdir bare
PATH=/nonexistent "$SL_BUILD/tests/library/library_exporter" <(jq '.choices |= .[2:]' <<<"$tuning") bare
cc -std=c99 "${strict[@]}" -DSL_FORCE_PORTABLE -O1 answers.o bare/tuned.c -o answers
exits 0 ./answers 4 300

# Texts shorter than any that was tuned on keep their built-in choice.
export_to long '{"shortest_text": 1000000, "choices": [{"mode": "first", "kernel": "kmp"}]}'
has 'First: +[a-z-]+ if n <= [0-9]+ +\(built in\)' long/tuned.c
has '^ \* +kmp$' long/tuned.c

# A file has the calls that it names, or else the usual ones and those that it has choices for.
calls_of() {
    export_to some "$1"
    cc -std=c99 "${strict[@]}" -DSL_FORCE_PORTABLE -c some/tuned.c -o some.o
    nm -g --defined-only some.o | sed 's/.*sl_tuned_//' | sort >defined
    grep -oP 'sl_tuned_\K\w+(?=\()' some/tuned.h | sort | cmp - defined
    LC_ALL=C sort defined | xargs
}
equal "$(calls_of '{"functions": ["strcasestr"]}')" strcasestr
equal "$(calls_of '{"functions": ["finder_list"]}')" "finder_free finder_list finder_new"
equal "$(calls_of '{"choices": [{"mode": "all", "kernel": "probe-scan", "ignore_case": true}]}')" \
    "count finder_count finder_find finder_free finder_list finder_new finder_new_caseless memcasemem memmem"

# Two exports fit in one program, and a mode that was not tuned has the built-in choices.
export_to other '{"prefix": "my_Own2", "choices": [{"mode": "count", "kernel": "two-way"}]}'
has 'First: +.*\(built in\)' other/tuned.c
cat >both.cc <<'END'
#include "mixed/tuned.h"
#include "other/tuned.h"
int main() { return my_Own2_count("aaa", 3, "aa", 2) + sl_tuned_count("aaa", 3, "a", 1); }
END
cc -DSL_FORCE_PORTABLE -c other/tuned.c -o other.o
c++ both.cc mixed.o other.o -o both
exits 5 ./both

for prefix in '' 2fast 'a b' _a a_ a__b 'a\n' é; do
    refuses 2 'must be a C name' export_to never "{\"prefix\": \"$prefix\"}"
done
refuses 2 'clashes with tw_strategy_count' export_to never \
    "$(tuning_of_all <<<two-way | jq '.prefix = "tw_strategy"')"
refuses 2 'outside code' export_to never "$(tuning_of_all <<<libc)"
refuses 2 'sentinel' export_to never "$(tuning_of_all <<<tuned-bm:bounds=sentinel)"
refuses 2 'wider than a byte' export_to never "$(tuning_of_all <<<two-way:width=16)"
sed s/SL_YIELDING/SL_QUADRATIC/ "my kernels/2nd try.c" >"my kernels/slow.c"
refuses 2 'quadratic' export_to never "$(tuning_of_all <<<"my kernels/slow.c")"
refuses 2 'mode count, first or all' export_to never '{"choices": [{"mode": "last", "kernel": "kmp"}]}'
refuses 2 'does not ignore case' export_to never "$(tuning_of_all <<<kmp | jq '.choices[].ignore_case = true')"
refuses 2 "no function 'strchr'" export_to never '{"functions": ["strchr"]}'
refuses 2 'max_text' export_to never "$(tuning_of_all <<<kmp | jq '.choices[0].max_text = -1')"
[[ ! -e never/tuned.c ]] || fail "a refused export left a file"
