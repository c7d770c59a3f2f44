#!/bin/bash
# Exported traces, decoded as their tools decode them, against the counts of `run`.
# shellcheck disable=SC2016,SC2054
# shellcheck source=tracing.sh
source "$(dirname "$0")/tracing.sh"

work=(--text @random:20:6K --lengths 12 --per-length 3 --cache cold --prefetch off)

# count KERNEL FLAG...: leaves the run in `out`.
count() {
    exits 0 skiploop run -k "$1" "${work[@]}" --rounds 1 --json "${@:2}"
}

value() {
    jq ".rows[${2:-0}].metrics.$1.value" out
}

# Prints the L1 misses that cachegrind finds in a program which loads each line of a Dinero trace.
# Addresses keep their low 16 bits, and so their sets.
cachegrind_misses() {
    perl -ne 'BEGIN { $line = shift; print ".globl _start\n_start:\n" }
        /^[rw] ([0-9a-f]+) ([0-9a-f]{1,4})\n\z/ or die "not Dinero: $_";
        for (my $at = hex($1) & -$line; $at < hex($1) + hex($2); $at += $line) {
            $chunk{$at >> 16} //= $chunks++;
            printf "addb memory+%d, %%dil\n", $chunk{$at >> 16} << 16 | $at & 0xffff;
        }
        END { print "mov \$60, %eax\nsyscall\n.bss\n.balign 65536\nmemory: .zero ", $chunks << 16, "\n" }' \
        "${2##*,}" "$1" >loads.s
    cc -nostdlib -static -o loads loads.s
    valgrind --tool=cachegrind --cache-sim=yes --D1="$2" --I1=32768,8,64 --LL=1048576,16,128 \
        --cachegrind-out-file=loads.out ./loads 2>log || fail "$(cat log)"
    awk '/^events:/ { for (i = 2; i <= NF; i++) if ($i == "D1mr") at = i } /^summary:/ { print $at }' loads.out
}

# Dinero: a record for each load and store, and exactly our misses in another simulator.
geometries=(32768,8,64 2048,2,32)
kernels=(hash-chain libc)
for i in 0 1; do
    count "${kernels[i]}" --l1 "${geometries[i]}"
    skiploop trace "${kernels[i]}" "${work[@]}" --l1 "${geometries[i]}" --format dinero >trace.din 2>err
    equal "$(grep -c ^r trace.din) $(grep -c ^w trace.din)" "$(value loads) $(value stores)"
    has "have $(value l1d_misses) L1 misses" err
    equal "$(cachegrind_misses trace.din "${geometries[i]}")" "$(value l1d_misses)"
done

# libCacheSim: its LRU cache of 32 objects is a fully associative one of 32 lines.
count libc --l1 4K,32,128
skiploop trace libc "${work[@]}" --l1 4K,32,128 --format libcachesim >trace.csv 2>err
equal "$(perl -F, -lane 'next if $. == 1 && $_ eq "time,line,bytes";
    $F[0] == $. - 2 && $F[1] =~ /^[1-9]\d*$/ && $F[2] == 128 or die "not a request: $_";
    my @others = grep { $_ ne $F[1] } @held;
    $misses++ if @others == @held;
    @held = ($F[1], @others > 31 ? @others[0 .. 30] : @others);
    END { print $misses }' trace.csv)" "$(value l1d_misses)"

# ChampSim: it infers each branch's kind from the registers, and its target from the next record.
skiploop trace libc "${work[@]}" --format champsim >trace.champsim 2>err
perl -e '$/ = \64; open my $accesses, ">", "champsim.accesses";
    while (<STDIN>) {
        length == 64 or die "a part of a record";
        my ($ip, $is_branch, $taken, @rest) = unpack "Q C2 C6 Q6";
        my %writes = map { $_ => 1 } grep $_, @rest[0, 1];
        my %reads = map { $_ => 1 } grep $_, @rest[2 .. 5];
        my $other = grep { !/^(6|25|26)$/ } keys %reads;
        my $kind = !$writes{26} ? "none"
            : $reads{6} && $writes{6} ? ($reads{26} ? "call" : "return")
            : $reads{26} ? ($reads{25} ? "conditional" : "unknown") : $other ? "indirect" : "jump";
        $is_branch == ($kind ne "none") or die "a branch is not told by its registers";
        $taken || $kind =~ /none|conditional/ or die "a $kind is not taken";
        $was_taken || !$last || ($ip >= $last && $ip - $last <= 15) or die "a leap without a branch";
        $n{$kind}++;
        $n{instructions}++ if $ip != $last;
        ($last, $was_taken) = ($ip, $taken);
        printf $accesses "r %03x\n", $_ & 0xfff for grep $_, @rest[8 .. 11];
        printf $accesses "w %03x\n", $_ & 0xfff for grep $_, @rest[6, 7];
    }
    print "{", join(",", map { "\"$_\": $n{$_}" } keys %n), "}"' <trace.champsim >kinds.json
holds ".instructions == $(value instructions) and .unknown == null and .return == .call + 3
       and .conditional + .jump + .indirect + .call + .return == $(value branches)" kinds.json
sed -E 's/^(.) .*(...) .*/\1 \2/' trace.din >dinero.accesses
if [[ $(value loads) != "$(grep -c ^r champsim.accesses)" ]] || ! cmp <(sort dinero.accesses) <(sort champsim.accesses); then
    fail 'ChampSim and Dinero have other accesses'
fi

# A reader may leave early, and a full disk is an error.
long=(skiploop trace horspool --text @random:26:256K --per-length 2 --format)
equal "$("${long[@]}" dinero 2>err | head -n 2 | wc -l)" 2
if "${long[@]}" dinero >/dev/full 2>err; then fail 'a full disk passed'; fi
has 'cannot write the trace: No space' err

refuses 2 'dinero' "${long[@]}" pin
refuses 2 'contradicts' "${long[@]}" dinero --json
refuses 2 'only one of' "${long[@]}" dinero --curve
refuses 2 'one workload' "${long[@]}" dinero --lengths 4,8
refuses 2 'one variant' "${long[@]}" dinero --opt O1,O2
refuses 2 'one setting' "${long[@]}" dinero --prefetch on,off
refuses 2 'traced, not sim' "${long[@]}" dinero --counters sim
refuses 2 '--l1 needs --format' skiploop trace horspool --text @random:26:1K --l1 4K,4
