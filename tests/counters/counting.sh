# shellcheck shell=bash
# Sourced by the tests of the counter sources.
# shellcheck source=../testing.sh
source "$(dirname "${BASH_SOURCE[0]}")/../testing.sh"

# One short race of one kernel; add the flags of a source.
# shellcheck disable=SC2034
small=(skiploop run -k horspool --text @random:26:256K --lengths 8 --per-length 4 --repeat
    --rounds 1 --json)

# metrics FILTER: the jq filter is true of the first row's metrics in `out`.
metrics() {
    holds ".rows[0].metrics | $1"
}

# The jq function near(EXPECTED; TOLERANCE).
# shellcheck disable=SC2016,SC2034
near='def near($to; $by): (. / $to - 1 | fabs) <= $by;'
