#!/bin/bash
# Help has examples; colour is for terminals alone; a report's command repeats its run in a shell.
# shellcheck source=../testing.sh disable=SC2016
source "$(dirname "$0")/../testing.sh"

for file in "$SL_SOURCE"/cli/commands/*.c; do
    command=$(basename "$file" .c)
    exits 0 skiploop "$command" --help
    sed '1,/^Examples:$/d' out >examples
    has "skiploop $command" examples
done

name=$'a $(touch ran) `b` \'c\' \e[1m.txt'
printf 'the quick brown fox %.0s' {1..50} >"$name"
exits 0 skiploop run -k libc --text "$name" -p 'n f' --rounds 1 --counters clock -o first.db
if grep $'[\e\r]' out err; then fail "control characters in a pipe"; fi

exits 0 skiploop export first.db --format json
mv out first.json
repeat=$(jq -r '.runs[0].command_line' first.json)
rm first.db

# script(1) lends the command a terminal.
on_terminal() {
    exits 0 env -u NO_COLOR SHELL=/bin/bash TERM=xterm "$@" script -qec "$repeat" /dev/null </dev/null
}
on_terminal
has $'\e\\[1m' out
on_terminal NO_COLOR=1
if grep $'\e' out; then fail "colour despite NO_COLOR"; fi

[[ ! -e ran ]] || fail "a file's name was run"
exits 0 skiploop export first.db --format json
equal "$(jq -c '.rows[0].workload' out)" "$(jq -c '.rows[0].workload' first.json)"
