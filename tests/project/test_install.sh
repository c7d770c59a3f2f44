#!/usr/bin/env bash
# An installation under any prefix, even one that is moved, has all that it needs.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

exits 0 cmake --install "$SL_BUILD" --prefix "$PWD/first"
mv first 'a prefix'
prefix="$PWD/a prefix"
equal "$(find "$prefix" -type l -lname '*/*')" ""
seq 9999 >text
XDG_CACHE_HOME=$PWD/cache exits 0 "$prefix/bin/skiploop" run -k horspool --opt O1,O2 --text text -p 999 \
    --rounds 1 --counters model --json
holds '[.rows[] | [.matches, .metrics.shifts.source]] == [[20, "model"], [20, "model"]]'
has '^\.SS tune' "$prefix/share/man/man1/skiploop.1"
has 'text\\-bytes' "$prefix/share/man/man1/skiploop.1"

# shellcheck source=toolchain/packaging/completion.bash
source "$prefix/share/bash-completion/completions/skiploop"
completes() {
    COMP_WORDS=(skiploop "$@") COMP_CWORD=$#
    _skiploop skiploop "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    echo "${COMPREPLY[*]}"
}
equal "$(completes tu)" tune
equal "$(completes run --dry)" --dry-run
equal "$(completes run -k hors)" horspool
