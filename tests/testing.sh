# shellcheck shell=bash
# Sourced by every test script: puts skiploop on the path and enters a scratch folder.
set -euo pipefail

SL_SOURCE=${SL_SOURCE:-$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)}
SL_BUILD=${SL_BUILD:-$SL_SOURCE/build}
PATH=$SL_BUILD:$PATH
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

fail() {
    echo "FAILED at line ${BASH_LINENO[-2]}: $*" >&2
    exit 1
}

skip() {
    echo "skipped: $*"
    exit 77
}

# exits STATUS COMMAND...: runs it, leaving its output in the files `out` and `err`.
exits() {
    local expected=$1 status=0
    shift
    "$@" >out 2>err || status=$?
    [[ $status == "$expected" ]] || fail "$* exited $status, not $expected: $(tail -n 20 err)"
}

# refuses STATUS REGEX COMMAND...: it prints no result, and its last message matches.
refuses() {
    local regex=$2
    exits "$1" "${@:3}"
    [[ ! -s out ]] || fail "${*:3} printed: $(head -n 5 out)"
    tail -n 1 err | grep -qE -- "$regex" || fail "${*:3} said: $(cat err)"
}

# equal ACTUAL EXPECTED
equal() {
    [[ $1 == "$2" ]] || fail "got '$1', expected '$2'"
}

# has REGEX FILE
has() {
    grep -qE -- "$1" "$2" || fail "no '$1' in $2: $(head -c 2000 "$2")"
}

# holds FILTER [FILE]: the jq filter is true of the JSON in FILE, or in `out`.
holds() {
    [[ $(jq "$1" "${2:-out}") == true ]] || fail "not true: $1 of $(head -c 3000 "${2:-out}")"
}
