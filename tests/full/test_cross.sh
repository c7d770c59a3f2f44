#!/usr/bin/env bash
# The aarch64 folder runs under qemu-user with nothing on its PATH, and its results merge with ours.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
emulator=$(command -v qemu-aarch64) || skip "qemu-aarch64 is not installed"

exits 0 "$SL_SOURCE/toolchain/cross" aarch64 made -k tuned-bm --unroll 1-3 --opt O2,O3
mv made 'on target'
mkdir nothing
on_target() {
    env -i PATH="$PWD/nothing" HOME="$PWD/home" SKIPLOOP_EMULATOR="$emulator" 'on target/skiploop' "$@"
}
seq 40000 >text

exits 0 on_target run -k tuned-bm --unroll 1-3 --opt O2,O3 --text text -p 1999 --rounds 2 --json
holds '.machine.architecture == "aarch64" and [.rows[].matches] == [range(6) | 14]'
refuses 3 'perf|PMU' on_target run -k libc --text text -p 1999 --counters perf

plan=(text -k rare-bytes -k horspool --lengths '4,32' --per-length 4 --budget 5s)
exits 0 on_target tune "${plan[@]}" -o arm --json
holds '.answer.timed == false and any(.rows[]; .axes.isa == "neon" and .status == "ok")'
exits 0 skiploop tune "${plan[@]}" -o here
exits 0 skiploop merge -o both.db arm/results.db here/results.db
exits 0 skiploop report both.db --format md -o both.md
has 'One choice for 2 machines' both.md
has 'emulated aarch64' both.md
exits 0 skiploop report both.db -o both.html
skiploop export both.db --format c >both.c
cc -O2 -c both.c
