#!/usr/bin/env bash
# Exports of the built-in choices and of every kernel: each compiler, language and instruction set.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/../library/checks.sh"

export_to general "{\"functions\": $all_calls}"
exportable_kernels >kernels
has '^gram-stride$' kernels
has '^horspool$' kernels
export_to every "$(tuning_of_all <kernels)"

for folder in general every; do
    calls=(-DTUNED -I "$folder")
    [[ $folder == general ]] || calls+=(-DUSUAL_CALLS)
    cc -O1 "${calls[@]}" -c "$programs/answers.c"
    for compiler in 'gcc -std=c99' 'clang -std=c99' 'g++ -x c++' 'clang++ -x c++'; do
        read -ra words <<<"$compiler"
        "${words[@]}" -O2 "${strict[@]}" -c "$folder/tuned.c"
        cc answers.o tuned.o -o answers
        exits 0 ./answers 5 10000
        stack_is_within "$(sed -n 's/.*Stack: *at most \([0-9]*\) KiB.*/\1/p' "$folder/tuned.c")" \
            "${calls[@]}" tuned.o
    done
    for isa in $(runnable_isas); do
        clang "${sanitized[@]}" "-DSL_FORCE_$isa" answers.o "$folder/tuned.c" -o answers
        exits 0 ./answers 6 3000
    done
    clang -O1 -fsanitize=thread "${calls[@]}" "$programs/resources.c" "$folder/tuned.c" -pthread \
        -Wl,--wrap=malloc -o resources
    exits 0 setarch -R ./resources

    aarch64-linux-gnu-gcc -std=c99 -O2 "${strict[@]}" -c "$folder/tuned.c"
    aarch64-linux-gnu-gcc -O1 -static "${calls[@]}" "$programs/answers.c" tuned.o -o answers
    exits 0 qemu-aarch64 ./answers 7 1000

    # A compiler that is neither gcc nor clang, and so gets the portable form.
    tcc -Wall -Werror -c "$folder/tuned.c" -o tuned.o
    tcc "${calls[@]}" "$programs/answers.c" tuned.o -o answers
    exits 0 ./answers 8 300
done

# A file for one instruction set: each set, and the fall-back that other CPUs and compilers get.
for isa in avx512 avx2 sse2 neon portable; do
    export_to one "{\"functions\": $all_calls, \"isa\": \"$isa\"}"
    cc -O1 -DTUNED -I one -c "$programs/answers.c"
    for compiler in 'gcc -std=c99' 'clang++ -x c++'; do
        read -ra words <<<"$compiler"
        "${words[@]}" -O2 "${strict[@]}" -c one/tuned.c
        cc answers.o tuned.o -o answers
        exits 0 ./answers 10 3000
    done
    [[ $(uname -m) != x86_64 ]] || exits 0 qemu-x86_64 -cpu qemu64 ./answers 11 300
    aarch64-linux-gnu-gcc -O1 -static -DTUNED -I one "$programs/answers.c" one/tuned.c -o answers
    exits 0 qemu-aarch64 ./answers 12 300
    tcc -Wall -Werror -c one/tuned.c -o tuned.o
done

export_to short '{"functions": ["memmem"], "isa": "avx2"}'
gcc -O2 -c short/tuned.c
bytes=$(size tuned.o | awk 'NR == 2 { print $4 }')
((bytes <= 30000)) || fail "memmem in AVX2 takes $bytes bytes"

for isa in $(runnable_isas); do
    for compiler in gcc clang; do
        exits 0 skiploop verify -k general/tuned.c --cc "$compiler" --opt O1 \
            --cflags "-fsanitize=address,undefined -DSL_FORCE_$isa"
    done
    [[ $isa == AVX512 ]] ||
        work_is_linear "$isa" -DTUNED -I general -O2 "-DSL_FORCE_$isa" general/tuned.c
done

# On request, nothing is read past a NUL: memcheck knows where each string ends.
cat >strings.c <<'END'
#include "general/tuned.h"
#include <stdlib.h>
#include <string.h>
int main(void) {
    char *text = strdup("a haystack"), *pattern = strdup("STACK");
    const int wrong = sl_tuned_strstr(text, pattern) || sl_tuned_strcasestr(text, pattern) != text + 5;
    return free(text), free(pattern), wrong;
}
END
cc -O1 -DSL_NO_OVERREAD strings.c general/tuned.c -o strings
exits 0 valgrind --error-exitcode=1 --partial-loads-ok=no ./strings

# The front must not run an instruction that the CPU lacks.
if [[ $(uname -m) == x86_64 ]]; then
    cc -O2 -DTUNED -I general "$programs/answers.c" general/tuned.c -o answers
    for cpu in qemu64 Haswell; do
        exits 0 qemu-x86_64 -cpu "$cpu" ./answers 9 300
    done
fi
