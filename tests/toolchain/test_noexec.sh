#!/usr/bin/env bash
# Folders that run no code are the machine's fault, and never a kernel's.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
mkdir noexec

# With `noexec` mounted so, for that command alone.
mounted() {
    unshare --map-root-user --mount sh -c 'mount -t tmpfs -o noexec none noexec && exec "$@"' _ "$@"
}
mounted true 2>/dev/null || skip "no right to mount"

export XDG_CACHE_HOME=$scratch/noexec
race=(skiploop run -k horspool --text @random:4:4K --lengths 4 --counters clock --rounds 1 --json)
exits 0 mounted "${race[@]}" --opt O1
has 'runs no code.*for this run only' err

export TMPDIR=$scratch/noexec
refuses 3 'runs no code.*runs no code.*; set XDG_CACHE_HOME or TMPDIR' mounted "${race[@]}" --opt O1
refuses 3 'set XDG_CACHE_HOME or TMPDIR' mounted skiploop verify -k horspool
# Kernels that are built into the program need neither.
exits 0 mounted "${race[@]}"
holds '.rows[0].status == "ok"'
