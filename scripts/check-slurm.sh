#!/usr/bin/env bash
# Starts a private one-node Slurm on loopback, runs the paper through `sweep slurm`, and compares the files with
# a plain run's. Then tries the sbatch options and folder names that need care.
# For Debian, as root, after `cargo build`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
sweep=${CARGO_TARGET_DIR:-$root/target}/debug/sweep
"$root/scripts/apt.sh" slurmctld slurmd slurm-client munge

dir=$(mktemp -d)
daemons=()
finish() {
    status=$?
    [ $status = 0 ] || tail -n 20 "$dir"/*.log "$dir"/*/*/.saved/*.out || true
    timeout 10 scancel --name=freightfront 2>/dev/null || true
    for ((k = ${#daemons[@]} - 1; k >= 0; k--)); do
        kill "${daemons[k]}" 2>/dev/null && wait "${daemons[k]}" || true
    done
    rm -rf "$dir"
    exit $status
}
start() {
    "$@" >"$dir/$1.log" 2>&1 &
    daemons+=($!)
}
await() {
    for _ in $(seq 240); do
        "$1" && return
        sleep 0.5
    done
    echo "gave up waiting until $1" >&2
    return 1
}
munge_listens() { [ -S "$dir/munge.socket" ]; }
node_is_idle() { [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]; }
queue_is_empty() { jobs=$(squeue --noheader) && [ -z "$jobs" ]; }

export SLURM_CONF=$dir/slurm.conf
mkdir "$dir/state" "$dir/spool" "$dir/my study"
cat >"$SLURM_CONF" <<CONF
ClusterName=freightfront
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=26817
SlurmdPort=26818
SlurmUser=root
AuthInfo=socket=$dir/munge.socket
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=short Nodes=localhost Default=YES State=UP
CONF
trap finish EXIT
(umask 077 && head -c 128 /dev/urandom >"$dir/munge.key")
start munged -F -f --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
    --seed-file="$dir/munged.seed"
await munge_listens
start slurmctld -D
start slurmd -D -N localhost
await node_is_idle

cd "$dir/my study"
"$sweep" init 'the paper' >/dev/null
run=('the paper/experiment.yaml' --set "currency=\"it's \$HOME\"")
"$sweep" "${run[@]}" --out plain >/dev/null
"$sweep" slurm "${run[@]}" --out '100% cluster' --shards 3 --partition short --time 5 --cpus-per-task 1 -- --no-requeue
await queue_is_empty
diff --recursive --exclude=.saved --exclude=run.json --exclude=solves.parquet plain '100% cluster'
# The gathering job solved nothing itself, and each of the four jobs has its log.
grep -Eq '^Solves +([0-9]+) answers .*, \1 of them reused' '100% cluster'/.saved/gather-*.out
logs=('100% cluster'/.saved/*.out)
[ ${#logs[@]} = 4 ]
echo "Slurm gave the same files as a plain run."

small=('the paper/experiment.yaml' --only steps --no-figures --out 'back\slash 5%j')
saved='back\slash 5%j/.saved'
"$sweep" "${small[@]}" >/dev/null
old_solves=("$saved"/solves-*.log)

# Slurm refuses an array over its MaxArraySize. That must cost no saved solve, and leave no job.
if "$sweep" slurm "${small[@]}" --shards 1002 --fresh 2>"$dir/refusal.log"; then exit 1; fi
grep -q 'nothing is deleted' "$dir/refusal.log"
[ -f "${old_solves[0]}" ]
queue_is_empty

# While the job that they depend on is held, both jobs wait, and there is one gathering job.
first=$(sbatch --parsable --hold --job-name=freightfront --output=/dev/null --wrap=true)
gather=$("$sweep" slurm "${small[@]}" --shards 2 --fresh -- -Qd "afterok:$first" --array=0-1%1 --exclusive --parsable)
[ ! -e "${old_solves[0]}" ]
[ "$(squeue --noheader --array --states=PENDING | wc -l)" = 4 ]
[[ $(squeue --noheader --jobs="$gather" --format=%E) = afterany:*afterok:$first* ]]
scontrol release "$first"
await queue_is_empty
grep -Eq '^Solves +([0-9]+) answers .*, \1 of them reused' "$saved/gather-$gather.out"
grep -q '"jobs": 2' "$saved/../run.json"
logs=("$saved"/*.out)
[ ${#logs[@]} = 3 ]

# With --wait the results are there on return, and jobs that share a log all write to it.
"$sweep" slurm 'the paper/experiment.yaml' --only steps --no-figures --out waited --shards 1 -- -W -o all.log >/dev/null
[ -f waited/settings.json ]
[ "$(grep -c waited all.log)" -ge 2 ]
echo "Slurm kept to the options, and a refusal cost nothing."
