# shellcheck shell=bash
# For tests that stop a run and resume it.

# query DB SQL
query() {
    sqlite3 -cmd '.timeout 10000' "$@"
}

# dump_samples DB: every stored sample, or nothing before the first.
dump_samples() {
    query "$1" 'SELECT * FROM samples ORDER BY run, round, position' 2>/dev/null || true
}

# await_rounds DB COUNT
await_rounds() {
    local try
    for ((try = 0; try < 2400; try++)); do
        [[ -s $1 ]] && (($(query "$1" 'SELECT count(*) FROM rounds' 2>/dev/null || echo 0) >= $2)) && return
        sleep 0.025
    done
    fail "$1 never held $2 rounds"
}

# kept EARLIER-DUMP DB: the file is sound, and holds those samples unchanged.
kept() {
    equal "$(query "$2" 'PRAGMA integrity_check')" ok
    dump_samples "$2" >dump.now
    cmp -s -n "$(wc -c <"$1")" "$1" dump.now || fail "finished rounds changed in $2"
}

# whole DB ROUNDS: it holds one finished run, in which every cell has exactly that many rounds.
whole() {
    equal "$(query "$1" 'SELECT count(*), sum(finished) FROM runs')" '1|1'
    equal "$(query "$1" 'SELECT DISTINCT count(DISTINCT round), count(*) / steps FROM samples
        JOIN cells ON cell = id GROUP BY cell')" "$2|$2"
}
