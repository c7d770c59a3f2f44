#!/usr/bin/env bash
# fleet on a one-node Slurm, which this test starts in a network namespace of its own.
if [[ ${1:-} != inside ]]; then
    if ! unshare --net --uts true; then
        echo "skipped: making a network namespace needs root"
        exit 77
    fi
    exec unshare --net --uts bash "$0" inside
fi
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

# Slurm runs without authentication here, so nothing may be able to reach it.
equal "$(ip -o link show up)" ""
ip link set lo up
ip addr del ::1/128 dev lo 2>/dev/null || true
hostname localhost

mkdir state spool
export SLURM_CONF=$scratch/slurm.conf
cat >"$SLURM_CONF" <<END
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny,EnableIPv6
AuthType=auth/none
CredType=cred/none
SlurmUser=$(id -un)
SlurmdUser=$(id -un)
StateSaveLocation=$scratch/state
SlurmdSpoolDir=$scratch/spool
SlurmctldPidFile=$scratch/controller.pid
SlurmdPidFile=$scratch/node.pid
ProctrackType=proctrack/pgid
SchedulerParameters=batch_sched_delay=0
NodeName=localhost NodeAddr=127.0.0.1 CPUs=1
PartitionName=main Nodes=localhost Default=YES
END
slurmctld -D &>controller.log &
daemons=($!)
slurmd -D -N localhost &>node.log &
daemons+=($!)
trap 'scancel --me; kill "${daemons[@]}"; wait; rm -rf "$scratch"' EXIT

eventually() {
    for _ in {1..240}; do
        "$@" && return
        sleep 0.5
    done
    fail "never: $*"
}
node_is_idle() { [[ $(sinfo --noheader --format=%t) == idle ]]; }
runs() { sqlite3 "$1" 'SELECT count(*) FROM runs'; }
eventually node_is_idle

hostile=$'a b\'"$(touch pwned);%a\\\n\xff'
mkdir "$hostile"
cd "$hostile"
printf 'one two three two one' >"$hostile"
plan=(run -k libc -k horspool --text "$hostile" --lengths 2-4 --counters clock --rounds 2 -o all.db)

# The second shard hangs until it is cancelled.
cat >"$scratch/flaky" <<END
#!/bin/sh
case "\$*" in *"part 2/3"*) echo \$SLURM_JOB_ID >$scratch/hung && exec sleep 600 ;; esac
exec skiploop "\$@"
END
chmod +x "$scratch/flaky"
skiploop fleet --slurm --program "$scratch/flaky" -- "${plan[@]}" &
first=$!
eventually test -s "$scratch/hung"
scontrol show job "$(<"$scratch/hung")" >described
has 'OverSubscribe=NO' described
refuses 2 'another fleet' skiploop fleet --slurm -- "${plan[@]}"

# The same command finds the jobs of one that was stopped.
kill $first
wait $first || true
{ eventually grep -q 'still with Slurm' err && scancel --state=RUNNING --me; } &
exits 1 skiploop fleet --slurm --json -- "${plan[@]}"
holds '[.shards[].status] == ["ok", "failed", "ok"]'
has 'shard 2 failed.*(CANCELLED|exit status 143).*--only 2' err
equal "$(runs all.db)" 2

SQUEUE_PARTITION=other exits 0 skiploop fleet --slurm --only 2 -- "${plan[@]}"
equal "$(runs all.db)" 3
exits 0 skiploop export all.db --format json
holds '[.rows[] | select(.status == "ok")] | group_by(.workload.length) | map(length) == [2, 2, 2]'
equal "$(find "$scratch" -name pwned)" ""
cd "$scratch"

exits 1 skiploop fleet --slurm --on localhost --on partition=nowhere --json \
    -- tune @random:4:256K --lengths 8 --budget 5s --counters clock -o tuned
holds '[.shards[].status] == ["ok", "failed"]'
has 'shard 2 failed.*[Ii]nvalid partition' err
exits 0 skiploop export tuned/results.db --format c
has sl_tuned_memmem out

exits 0 skiploop fleet --slurm -o studies -- study all --budget 3s --counters clock
equal "$(runs studies/results.db)" "$(grep -c ' ok$' out)"
exits 0 skiploop report studies/results.db --format md -o studies.md
has 'fjs\.bound' studies.md
has 'scout\.correct' studies.md
