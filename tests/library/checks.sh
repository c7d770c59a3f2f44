# shellcheck shell=bash
# Sourced by the tests of the library and of exports, in place of testing.sh.
# shellcheck source=tests/testing.sh
source "$(dirname "${BASH_SOURCE[0]}")/../testing.sh"

programs=$SL_SOURCE/tests/library
# shellcheck disable=SC2034 # for the scripts
strict=(-Wall -Wextra -Wconversion -Wshadow -pedantic -Werror)
# shellcheck disable=SC2034
sanitized=(-O1 "-fsanitize=address,undefined" -fno-sanitize-recover=all)

# shellcheck disable=SC2034
all_calls='["memmem", "count", "finder", "memcasemem", "strstr", "strcasestr"]'

# export_to FOLDER TUNING
export_to() {
    mkdir -p "$1"
    "$SL_BUILD/tests/library/library_exporter" <(echo "$2") "$1"
}

# What follows SL_FORCE_ for each instruction set that this CPU runs.
runnable_isas() {
    local flags
    flags=$(grep -m 1 -E '^(flags|Features)' /proc/cpuinfo)
    echo PORTABLE
    [[ $flags != *\ asimd* ]] || echo NEON
    [[ $flags != *\ sse2* ]] || echo SSE2
    [[ $flags != *\ avx2* || $flags != *\ bmi2* ]] || echo AVX2
    [[ $flags != *\ avx512vbmi* || $flags != *\ gfni* ]] || echo AVX512
}

# A tuning that gives each of the kernels on standard input some sizes of text, in both modes.
tuning_of_all() {
    jq -Rn '{choices: [[inputs] | to_entries[] | {kernel: .value, max_text: (20 + .key * .key * 3)}
                       | .mode = ("count", "first")]}'
}

# The kernels that can be exported, by name.
exportable_kernels() {
    skiploop list --json | jq -r '.[] | select(.origin == "skiploop") | .name' >names
    while read -r name; do
        if export_to trial "$(tuning_of_all <<<"$name")" 2>refusal; then
            echo "$name"
        else
            has 'cannot be exported' refusal
        fi
    done <names
}

# stack_is_within KIB COMPILER_ARGUMENT...: threads share finders, and no search allocates.
stack_is_within() {
    cc -O1 "$programs/resources.c" "${@:2}" -pthread -Wl,--wrap=malloc -o resources
    exits 0 ./resources
    (($(<out) <= $1)) || fail "a search took $(<out) KiB of stack, not at most $1"
}

# work_is_linear ISA COMPILER_ARGUMENT...: by counts of instructions, which no load disturbs.
# Narrow vectors take more instructions a byte, so they may be further from Two-Way's count.
work_is_linear() {
    local factor=5
    [[ $1 != AVX2 ]] || factor=1.5
    shift
    export_to linear '{"prefix": "linear", "choices": [{"mode": "count", "kernel": "two-way"},
                                                       {"mode": "first", "kernel": "two-way"}]}'
    cc -O2 -DSL_FORCE_PORTABLE -c linear/tuned.c -o linear.o
    cc -O1 "$programs/work.c" "$@" linear.o -o work
    rm -f dumps
    exits 0 valgrind --tool=callgrind --instr-atstart=no --combine-dumps=yes \
        --callgrind-out-file=dumps ./work
    awk '/^desc: Trigger: Client Request/ { label = $5 " " $6 " " $7 " " $8 " " $9 }
         /^totals:/ && label { print label, $2; label = "" }' dumps |
        jq -Rn '[inputs | split(" ") | {input: .[0], mode: .[1], n: (.[2] | tonumber),
                 m: (.[3] | tonumber), who: .[4], work: (.[5] | tonumber)}]' >work.json
    holds 'length == 551 and all(.work > 0)' work.json
    # Quadratic work would be hundreds of instructions a byte at m = 1000.
    equal "$(jq -c 'map(select(.work > 50 * (.n + .m)))' work.json)" '[]'
    # The constant is what a search may spend on its table and on a round of lessons.
    equal "$(jq -c --argjson factor "$factor" 'group_by([.input, .mode, .n, .m])
                    | map(select(length == 2) | sort_by(.who)
                    | select(.[0].work > $factor * .[1].work + 100000))' work.json)" '[]'
    equal "$(jq -c 'map(select(.input == "zeros")) | group_by(.mode)
                    | map(sort_by(.m) | select(.[1].work > 3 * .[0].work))' work.json)" '[]'
    # What a burst adds is the same before 1 MB as before 3 MB. Two-Way would add 20 million.
    jq 'map(select(.input | contains("burst"))) | group_by([(.input | ltrimstr("calm-")), .mode])
        | map(sort_by(.input, .n) | {input: .[0].input, mode: .[0].mode,
              short: (.[0].work - .[2].work), long: (.[1].work - .[3].work)})' work.json >bursts.json
    equal "$(jq -c 'map(select(.long > .short + 500000 or .short > 1000000))' bursts.json)" '[]'
    holds 'length == 14' bursts.json
}
