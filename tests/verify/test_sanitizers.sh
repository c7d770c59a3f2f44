#!/bin/bash
# Every kernel's default variant under ASan and UBSan and guard pages. The full tests take every
# axis value, the other instruction sets among them.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"

# Naming an axis's value pins it.
mapfile -t selections < <(skiploop list --json | jq -r '.[] | select(.origin == "skiploop")
    | [.defaults | to_entries[] | "\(.key)=\(.value)"] as $pinned
    | "--kernel=" + .name + (if $pinned == [] then "" else ":" + ($pinned | join(",")) end)')
# Traps and calls in place of inline checks make the vector kernels compile three times as fast.
flags='-Og -fsanitize=address,undefined -fsanitize-undefined-trap-on-error'
flags+=' --param=asan-instrumentation-with-call-threshold=0'
skiploop verify "${selections[@]}" --cflags "$flags" --json >out ||
    fail "$(jq -r '.variants[] | select(.status != "ok") | "\(.spec): \(.reason)"' out)"
holds '.variants | all(.status == "ok" and .searches > 1000)'
equal "$(jq '[.variants[].kernel] | unique | length' out)" "${#selections[@]}"

# Both sanitizers are awake: neither of these faults touches a guard page or changes an answer.
cp "$SL_SOURCE/tests/verify/planted.c.in" planted.c
exits 1 skiploop verify -k planted.c:bug=aligned_read,overflow --cflags "$flags" --json
holds '[.variants[].status] == ["crashed", "crashed"]'
holds '.variants[0].reason | test("AddressSanitizer")'
