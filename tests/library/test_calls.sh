#!/usr/bin/env bash
# libskiploop as it was built: its answers, what it uses, and its work on hostile inputs.
# shellcheck source=tests/library/checks.sh
source "$(dirname "$0")/checks.sh"

library=(-I "$SL_SOURCE/kernels/library" "$SL_BUILD/kernels/library/libskiploop.a")
exits 0 "$SL_BUILD/tests/library/library_answers" 1 3000
stack_is_within 32 "${library[@]}"
# valgrind hides AVX-512.
work_is_linear "$(runnable_isas | grep -v AVX512 | tail -n 1)" "${library[@]}"
