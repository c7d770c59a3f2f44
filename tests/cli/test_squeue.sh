#!/usr/bin/env bash
# fleet waits for its jobs whatever squeue's environment says, and on whichever cluster they are.
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"

# In this Slurm a job runs only once squeue has been asked about its cluster, and has shown it.
mkdir slurm
cat >slurm/sbatch <<'END'
#!/bin/bash
cluster=${SBATCH_CLUSTERS:-local}
for word; do
    case $word in
    --clusters=gone) echo "sbatch: error: No cluster 'gone' known" >&2 && exit 1 ;;
    --clusters=*) cluster=${word#*=} ;;
    --array=*) task=${word#*=} ;;
    --chdir=*) folder=${word#*=} ;;
    esac
done
echo "$task $folder" >"${0%/*}/$cluster.job"
echo "7;$cluster"
END
cat >slurm/squeue <<'END'
#!/bin/bash
cluster=local
[[ ${*: -1} != --clusters=* ]] || { cluster=${*: -1} && cluster=${cluster#*=} && echo "CLUSTER: $cluster"; }
[[ $cluster != gone ]] || exit 1
job=${0%/*}/$cluster.job
[[ -e $job && -z ${SQUEUE_PARTITION:-} ]] || exit 0
read -r task folder <"$job"
rm "$job"
sh "$folder/$task/job.sh"
echo "$task RUNNING"
END
chmod +x slurm/*
PATH=$scratch/slurm:$PATH
plan=(--json -- run -k libc --text @random:4:4K --lengths 4 --counters clock --rounds 1)

SQUEUE_PARTITION=other exits 0 skiploop fleet --slurm "${plan[@]}"
SBATCH_CLUSTERS=far exits 0 skiploop fleet --slurm "${plan[@]}"
exits 1 skiploop fleet --slurm --on clusters=far --on node1 --on clusters=gone "${plan[@]}"
holds '[.shards[].status] == ["ok", "ok", "failed"]'
has "shard 3 failed.*No cluster 'gone'" err
