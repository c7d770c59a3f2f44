#!/usr/bin/env bash
# The peers install by one step, name their versions, answer rightly and join a race.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

export SKIPLOOP_PEERS="$PWD/the peers"
refuses 2 "no peer is called 'grep'" "$SL_SOURCE/toolchain/peers/install" grep
exits 0 "$SL_SOURCE/toolchain/peers/install"
exits 0 skiploop list --json
holds 'map(select(.family == "peer")) | map(.name) == ["hyperscan", "memchr", "stringzilla"]
       and all(.reference | test("[0-9]\\.[0-9]"))'
exits 0 skiploop verify -k family:peer
exits 0 skiploop run -k family:peer -k libc --text @bible --text-bytes 64K --lengths 2 \
    --counters clock --rounds 2 --json
holds '.rows | length == 4 and all(.status == "ok") and (map(.matches) | unique | length == 1)'
