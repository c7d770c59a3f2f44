#!/bin/bash
# Every kernel's default variant, at each instruction set, under ASan and UBSan and guard pages.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"

# Naming an axis's value pins it, and only isa is left open.
mapfile -t selections < <(skiploop list --json | jq -r '.[] | select(.origin == "skiploop")
    | [.defaults | del(.isa) | to_entries[] | "\(.key)=\(.value)"] as $pinned
    | "--kernel=" + .name + (if $pinned == [] then "" else ":" + ($pinned | join(",")) end)')
exits 0 skiploop verify "${selections[@]}" --opt O1 --cflags -fsanitize=address,undefined --json
holds '.variants | all(.status == "ok" and .searches > 1000)'
holds '.variants | any(.build.calls | any(startswith("__asan_")))'
holds '.variants | any(.build.calls | any(startswith("__ubsan_")))'
equal "$(jq '[.variants[].kernel] | unique | length' out)" "${#selections[@]}"
