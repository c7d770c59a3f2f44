#!/bin/bash
# Selections, matrix flags and the cache, as the commands show them.
# shellcheck source=../testing.sh
. "$(dirname "$0")/../testing.sh"
export XDG_CACHE_HOME=$scratch/cache
printf 'a needle in a haystack' >text

exits 0 skiploop list --json
holds 'all(has("name", "family", "reference", "axes", "min_length", "max_length"))'
holds '.[] | select(.name == "tuned-bm") | (.axes.unroll | sort) == [1, 2, 3, 4, 5, 6]
       and .defaults.unroll == 3 and .max_length == null'
exits 0 skiploop list -k 'scout-s*' -k family:platform -k scout-sunday --json
holds 'map(.name) == ["scout-simple", "scout-simple-twin", "scout-sunday", "libc"]'
exits 0 skiploop list
has '^horspool +skip-loop +1\+ +Horspool 1980' out

measure=(skiploop run --text text -p needle --repeat --counters clock --rounds 2 --json)
refuses 2 "nearest is 'horspool'" "${measure[@]}" -k horsepool
refuses 2 "no kernel matches 'z\*z'" "${measure[@]}" -k 'z*z'
refuses 2 "no family 'fast'; there are .*naive" "${measure[@]}" -k family:fast
refuses 2 "libc has no axis 'unroll'" "${measure[@]}" -k libc:unroll=2
refuses 2 'has no unroll=7; it takes 1, 2' "${measure[@]}" -k horspool --unroll 1-7
refuses 2 'has no table=long' "${measure[@]}" -k libc --table long
refuses 2 'runs backward' "${measure[@]}" -k horspool --unroll 4-2
refuses 2 "no kernel has an axis 'unrol'" "${measure[@]}" -k horspool --axis unrol=2
refuses 2 'not AXIS=VALUES' "${measure[@]}" -k horspool --axis guard
refuses 2 "not 'O4'" "${measure[@]}" -k horspool --opt O4
refuses 2 'march=nothing' "${measure[@]}" -k horspool --march nothing
refuses 2 'no-such-flag' "${measure[@]}" -k horspool --cflags -fno-such-flag
refuses 3 'compiler icc99 is not installed' "${measure[@]}" -k horspool --cc gcc,icc99
refuses 2 'cannot read .*missing.c: No such file' "${measure[@]}" -k missing.c
refuses 2 'is refused: md2 shifts by' "${measure[@]}" -k toolkit:skip=none,shift=md2
refuses 2 'the limit is 10000' "${measure[@]}" --dry-run -k horspool --unroll 1-6 \
    --table char,int,unsigned --axis width=8,16,32 --axis guard=1,2,4,8 --axis match=fwd,rev \
    --axis slots=256,65536 --opt O0,O1,O2,O3,Os --cc gcc,clang --march base,native
if [[ $(uname -m) == x86_64 ]]; then
    refuses 3 'this CPU cannot run neon' "${measure[@]}" -k rare-bytes:isa=neon
    # No CPU has both AMD's XOP and AVX-512.
    refuses 3 'this CPU cannot run code for' "${measure[@]}" -k kmp --cflags '-mxop -mavx512f'
fi

# The name beats the flag, a kernel without the axis gives one row, and an invalid point is skipped.
exits 0 "${measure[@]}" -k libc -k horspool:unroll=1 -k toolkit:skip=none,shift=inc,md2 --unroll 1,3
holds '[.rows[] | "\(.kernel) \(.axes.unroll) \(.axes.shift) \(.status)"] | sort == [
    "horspool 1 null ok", "libc null null ok", "toolkit 1 inc ok", "toolkit 1 md2 skipped",
    "toolkit 3 inc ok", "toolkit 3 md2 skipped"]'

# A compiler that logs its calls: with a warm cache, it is asked only what it is.
printf '#!/bin/sh\necho "$*" >>%s/calls\nexec gcc "$@"\n' "$scratch" >logging-cc
chmod +x logging-cc
for racer in racer1 racer2; do
    "${measure[@]}" -k kmp --cc ./logging-cc --opt O0,O1 >$racer &
done
wait
holds '[.rows[].matches] == [1, 1]' racer1
holds '[.rows[].matches] == [1, 1]' racer2
rm calls
exits 0 "${measure[@]}" -k kmp --cc ./logging-cc --opt O0,O1
equal "$(wc -l <calls)" 1

# A damaged cache is built again; one that cannot be written is done without.
for entry in cache/skiploop/variants/*.json; do
    sed -i 's/"bytes":/"bytes":1/' "$entry"
done
exits 0 "${measure[@]}" -k kmp --cc ./logging-cc --opt O0
has ' -c ' calls
mkdir temporary
TMPDIR=$scratch/temporary XDG_CACHE_HOME=$scratch/text exits 0 skiploop find -k kmp:width=16 -p needle text
equal "$(cat out)" 2
has 'cannot use the cache' err
equal "$(ls temporary)" ''

# A peer is a shared object in a folder. It gives one row, whatever the build flags are.
mkdir peers
sed 's/"brute-force"/"visitor"/' "$SL_SOURCE/kernels/naive/brute-force.c" >visitor.c
cc -shared -fPIC -I. -I"$SL_SOURCE/kernels" -DSL_SOURCE='"visitor.c"' "$SL_SOURCE/kernels/entry.c" \
    -o peers/visitor.so
echo rubbish >peers/damaged.so
SKIPLOOP_PEERS=peers exits 0 "${measure[@]}" -k visitor --opt O1,O3
holds '[.rows[] | [.kernel, .build.opt, .matches]] == [["visitor", "prebuilt", 1]]'
has 'a peer is left out: .*damaged.so' err

# With no compiler and no objdump, the linked kernels run.
bare=(env PATH="$SL_BUILD" "${measure[@]}")
exits 0 "${bare[@]}" -k horspool --unroll 1,2
equal "$(grep -c 'no compiler' err)" 1
holds '[.rows[] | [.status, .matches]] == [["ok", 1], ["skipped", null]]'
holds '.rows[0].build.code_hash | length == 16'
refuses 3 'not installed' "${bare[@]}" -k horspool:unroll=2
refuses 3 'gcc is not installed' "${bare[@]}" -k horspool --cc gcc
