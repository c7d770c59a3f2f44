#!/usr/bin/env bash
# What the program inherits, or lacks, is never blamed on a kernel or passed over.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
# shellcheck source=tests/verify/smart_files.sh
source "$SL_SOURCE/tests/verify/smart_files.sh"

seq -f 'line %g: disk quota exceeded' 1 500 >app.log
race=(run --text app.log -p quota --counters clock --rounds 1 --json)

# Closed standard descriptors
exits 0 skiploop "${race[@]}" -k libc <&-
holds '.rows[0].matches == 500'
skiploop "${race[@]}" -k libc >out 2>&- <&-
holds '.rows[0].matches == 500'
refuses 2 'cannot read standard input' skiploop find -p a - <&-
refuses 2 'cannot write the results' sh -c 'skiploop find -p quota app.log >&-'

smart_file aborts.c 'abort();'
exits 1 env --ignore-signal=CHLD skiploop verify -k aborts.c
has 'crashes \(Aborted\)' out

# A kernel that ends the checker as it loads has failed, whatever status it chooses.
smart_file quits.c '' '' '__attribute__((constructor)) static void quit(void) { exit(3); }'
exits 1 skiploop verify -k quits.c
has '^crashed +quits: fails as it loads' out

# A copy of the program whose checker cannot start
mkdir -p prefix/libexec/skiploop
cp "$SL_BUILD/skiploop" prefix/
ln -s "$SL_BUILD/share" prefix/share
ln -s "$SL_BUILD"/libexec/skiploop/* prefix/libexec/skiploop/
checker=prefix/libexec/skiploop/skiploop-checker
rm $checker
exits 0 skiploop new mine.c
refuses 3 'checker cannot start' prefix/skiploop verify -k libc
printf '#!/bin/sh\necho "libmissing.so: cannot open" >&2\nexit 127\n' >$checker
chmod +x $checker
refuses 3 'checker cannot start: libmissing' prefix/skiploop verify -k libc
refuses 3 'checker cannot start' prefix/skiploop "${race[@]}" -k aborts.c
