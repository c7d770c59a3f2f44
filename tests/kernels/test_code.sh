#!/bin/bash
# What compilers make of the kernels: no trace of counting, and unrolling that stays.
# shellcheck source=../testing.sh
source "$(dirname "${BASH_SOURCE[0]}")/../testing.sh"

kernels=$SL_SOURCE/kernels
modules=$SL_BUILD/libexec/skiploop

# assembly CC OPT KERNEL_FILE [FLAG...]
assembly() {
    "$1" "-$2" -S -o - -I"$kernels" -DSL_SOURCE="\"$3\"" "${@:4}" "$kernels/entry.c"
}

# Of bytes, in the search that counts, on x86-64 or Arm.
most_loads_between_branches() {
    awk '/^k_[a-z_]*:/ { counting = $1 == "k_count:" }
         $1 ~ /^(j[^m]|b\.?(eq|ne|hi|ls|cc|cs|lo|hs)|cbn?z)/ { run = 0 }
         counting && $1 ~ /^(movzb|movb|ldrb)/ && ++run > most { most = run }
         END { print most + 0 }'
}

# The model's module calls the counter; the timed ones do not know its name.
nm -D "$modules/linked-model.so" >symbols
has 'U sl_model_lookup' symbols
for offset in 0 1 2 3; do
    ! grep -q sl_model "$modules/linked-$offset.so" || fail "linked-$offset.so counts"
done

# Each accessor compiles to the same code as the plain C that it stands for.
cat >accessors.c <<'END'
#include "accessors.h"
size_t use(unsigned char *t, unsigned char *p, size_t i) {
    while (SL_SAME(t[i], p[i]) && SL_EQUAL(SL_READ(t[i + 1]), 7))
        i += SL_SHIFT(SL_HEAVY(i % 5));
    SL_WRITE(p[0], *(const unsigned char *)SL_TOUCH(t + i, 1));
    return SL_COMPARED(i > 3);
}
END
cat >plain.c <<'END'
#include <stddef.h>
size_t use(unsigned char *t, unsigned char *p, size_t i) {
    while (t[i] == p[i] && t[i + 1] == 7)
        i += i % 5;
    p[0] = *(t + i);
    return i > 3;
}
END

for cc in gcc clang; do
    for opt in O0 O2; do
        equal "$("$cc" -$opt -I"$kernels" -S -o - -x c - <accessors.c)" \
            "$("$cc" -$opt -S -o - -x c - <plain.c)"
    done

    # A step loads a byte of text and a byte of the table. No test may come between the steps,
    # though gcc -Os reaches the last by a jump.
    for opt in O0 O1 O2 O3 Os; do
        for unroll in 4 6; do
            loads=$(assembly "$cc" $opt skip-loop/tuned-bm.c -DK_TABLE_CHAR -DK_UNROLL=$unroll |
                most_loads_between_branches)
            ((loads >= 2 * (unroll - 1))) || fail "$cc -$opt, unroll=$unroll: $loads loads in a row"
        done
    done
done

# An export pastes kernels into a file that must be C99, and C++ too. Each linked stub has the
# axes of a default variant; K_ABOUT, which is never pasted, is only expanded by entry.c.
for stub in "$SL_BUILD"/kernels/stubs/*.c; do
    grep -qE 'K_ISA_|"platform/' "$stub" ||
        sed 's/"entry.c"/SL_SOURCE/' "$stub" >"alone-$(basename "$stub")"
done
strict=(-fsyntax-only -pedantic -Wall -Wextra -Wconversion -Wshadow -Werror -I"$kernels")
gcc -std=c99 "${strict[@]}" alone-*.c
g++ -x c++ -std=c++11 "${strict[@]}" alone-*.c

# A kernel may include the scalar and the vector parts, in either order, and call both by name.
for order in cat tac; do
    printf '#include "%s"\n' parts/verify.h vector/verify.h short/glance.h | $order >both.c
    cat >>both.c <<'END'
int use(const k_pattern *pattern, const k_probes *probes, const k_sym *t, sl_hits *hits) {
    return k_verify(pattern, t, 0, hits) + k_verify(t, 4, t, 0, hits) + k_settle(hits, 0, 1, 0) +
           k_settle(t, 4, t, 0, k_glance(probes, t, K_GLANCE, 1), hits);
}
END
    gcc -std=c99 "${strict[@]}" both.c
    clang++ -x c++ -std=c++11 "${strict[@]}" both.c
done

# The manual's example is a working kernel.
awk '/^```/ { inside = $0 == "```c"; next } inside' "$SL_SOURCE/docs/kernels.md" >first-quick.c
exits 0 skiploop verify -k first-quick.c
