#!/usr/bin/env bash
# shellcheck source=tests/testing.sh
source "$(dirname "$0")/../testing.sh"
export PARALLEL_HOME=$scratch/parallel
unset PARALLEL
mkdir "$PARALLEL_HOME"

runs() { sqlite3 "$1" 'SELECT count(*) FROM runs'; }

# Names that a shell, parallel or Slurm would otherwise take apart.
hostile=$'-a b\'"$(touch pwned)`touch pwned`;{} {=1=} %a\\\n\xff'
mkdir -- "$hostile"
cd -- "$hostile"
printf 'one two three -o two one' >"./$hostile"
plan=(run -k libc -k horspool --text "./$hostile" -p -o -p two -p "one two" --counters clock --rounds 2)

exits 0 skiploop fleet --parallel --dry-run --json -- "${plan[@]}"
holds '[.shards[] | .part + " " + .status] == ["1/3 pending", "2/3 pending", "3/3 pending"]'
[[ ! -e skiploop-fleet ]] || fail "a dry run wrote something"

cat >"$scratch/flaky" <<'END'
#!/bin/sh
case "$*" in *"part 2/3"*) echo "the disk is on fire" >&2 && exit 7 ;; esac
exec skiploop "$@"
END
chmod +x "$scratch/flaky"
exits 1 skiploop fleet --parallel --program "$scratch/flaky" --json -- "${plan[@]}" -o "$hostile.db"
holds '[.shards[].status] == ["ok", "failed", "ok"]'
has 'shard 2 failed: exit status 7, the disk is on fire.*--only 2' err
equal "$(runs "./$hostile.db")" 2

exits 0 skiploop fleet --parallel --only 2 -o "$hostile.db" -- "${plan[@]}"
has '3 of 3 shards' out
equal "$(runs "./$hostile.db")" 3
exits 0 skiploop export "./$hostile.db" --format json
holds '[.rows[] | [.workload.length, .matches, .kernel]] | sort ==
       [[2, 1, "horspool"], [2, 1, "libc"], [3, 2, "horspool"], [3, 2, "libc"],
        [7, 1, "horspool"], [7, 1, "libc"]]'
equal "$(find "$scratch" -name pwned)" ""
cd "$scratch"

# A stand-in for ssh, which runs the command here in another home: the results must travel back.
mkdir away
cat >not-ssh <<END
#!/bin/sh
shift
[ "\$1" != -- ] || shift
export HOME=$scratch/away SHELL=/bin/sh
cd && touch visited && exec sh -c "\$*"
END
chmod +x not-ssh
plan=(run -k libc --text @random:4:4K --lengths 4 --counters clock --rounds 2)
exits 1 skiploop fleet --parallel --on "$scratch/not-ssh away" --on "/bin/false down" --json -- "${plan[@]}"
holds '[.shards[].status] == ["ok", "failed"]'
has 'shard 2 failed: it did not run to its end' err
[[ -e away/visited ]] || fail "the shard ran here"
equal "$(find away -name results.db)" ""
equal "$(runs skiploop-fleet/results.db)" 1

# A shard does not outlive its fleet.
printf '#!/bin/sh\nexec flock %s/held sh -c "touch %s/asleep; sleep 600"\n' "$scratch" "$scratch" >sleeper
chmod +x sleeper
skiploop fleet --parallel --program ./sleeper -o killed -- tune &
until [[ -e asleep ]]; do
    kill -0 $! || fail "the shard never started"
    sleep 0.1
done
kill -KILL $!
flock --wait 120 held true || fail "the shard ran on"

# The same command after a complete plan adds a new run.
for expected in 1 2; do
    exits 0 skiploop fleet --parallel -o again.db -- "${plan[@]}"
    equal "$(runs again.db)" $expected
done

exits 0 skiploop fleet --slurm --on a --on b --dry-run --json -- study all
holds '[.shards[] | select(.part == "fjs") | .place] == ["a", "b"]'
exits 2 skiploop fleet --parallel -- tune missing
has 'shard 1 failed.*cannot read missing' err

refuses 2 'either' skiploop fleet -- "${plan[@]}"
refuses 2 'run, tune, survey or study' skiploop fleet --parallel -- list
refuses 2 'horspool' skiploop fleet --parallel -- run -k horspol --text @bible
refuses 2 'unknown option' skiploop fleet --parallel -- tune --nonsense
refuses 2 'pipe' skiploop fleet --parallel -- tune -
refuses 2 'no shard 2' skiploop fleet --parallel --only 2 -- "${plan[@]}"
refuses 3 'sbatch is not installed' env PATH="$SL_BUILD" skiploop fleet --slurm -- tune
echo notes >notes.db
refuses 2 'notes.db' skiploop fleet --parallel -o notes.db -- "${plan[@]}"
equal "$(cat notes.db)" notes
