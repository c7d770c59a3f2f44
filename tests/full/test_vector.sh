#!/bin/bash
# The vector kernels on long texts: every axis value under the sanitizers, and NEON under qemu.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

# build KERNEL ISA AXIS=VALUE COMPILER...: the program `check`, with the other axes at their defaults.
build() {
    local kernel=$1 isa=$2 setting=$3 macros
    mapfile -t macros < <(jq -r --arg kernel "$kernel" --arg setting "$setting" '
        .[] | select(.name == $kernel) | .axes | del(.isa) | map_values(.[0])
        + ($setting | split("=") | if length == 2 then {(.[0]): .[1]} else {} end)
        | to_entries[] | "-DK_\(.key)_\(.value)", "-DK_\(.key)=\(.value)" | ascii_upcase' kernels.json)
    "${@:4}" -Wall -Wextra -Wconversion -Werror -I "$SL_SOURCE" -I "$SL_SOURCE/kernels" \
        "-DK_ISA_${isa^^}" "${macros[@]}" "-DSL_SOURCE=\"$source\"" \
        "$SL_SOURCE/kernels/entry.c" "$SL_SOURCE/tests/full/long_texts.c" -o check
}

check_sanitized() {
    build "$@" clang -O1 -fsanitize=address,undefined -fno-sanitize-recover=all
    ./check 600 || fail "$*"
}

skiploop list --json >kernels.json
echo abcdefghijklmnopqrstuvwxyz >text
for source in "$SL_SOURCE"/kernels/{vector,probe,short}/*.c; do
    kernel=$(basename "$source" .c)
    axes=$(jq --arg kernel "$kernel" '.[] | select(.name == $kernel) | .axes' kernels.json)
    for isa in $(jq -r '.isa[] | select(. != "neon")' <<<"$axes"); do
        if skiploop find -k "$kernel:isa=$isa" -p abcdefghijklmnop text >/dev/null; then
            check_sanitized "$kernel" "$isa" ""
            widest=$isa
        else
            equal $? 3 # this CPU lacks it
        fi
    done
    for setting in $(jq -r 'del(.isa) | to_entries[] | "\(.key)=\(.value[1:][])"' <<<"$axes"); do
        check_sanitized "$kernel" "$widest" "$setting"
    done
    build "$kernel" neon "" aarch64-linux-gnu-gcc -O2 -static
    qemu-aarch64 ./check 600 || fail "$kernel:isa=neon"
done
