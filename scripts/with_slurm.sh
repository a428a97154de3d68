#!/usr/bin/env bash
# Run a command beside a Slurm of its own: munge, slurmctld and one slurmd.
# Without a command, only find out whether this machine can.
#
# Slurm's daemons listen on every address by default, so all of it runs in a network namespace
# that has only loopback. It has its own process namespace too, and nothing outlives the command.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin

fail() {
    echo "with_slurm.sh: $*" >&2
    exit 1
}

apart() { unshare --net --uts --pid --mount-proc --fork --kill-child "$@"; }

if [ "${1-}" != --inside ]; then
    [ "$(id -u)" = 0 ] || fail "namespaces and slurmd need root"
    for program in ip munged slurmctld slurmd sbatch; do
        command -v $program > /dev/null ||
            fail "no $program; Debian has it in iproute2, munge, slurmctld, slurmd or slurm-client"
    done
    apart true || fail "this machine allows no namespaces"
    [ $# -gt 0 ] || exit 0
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    apart "$0" --inside "$work" "$@"
    exit
fi
work=$2
shift 2

ip link set lo up
# Two more names, for tests to tell which interface a worker was given.
ip address add 127.0.0.2/8 dev lo label lo:login
ip address add 127.0.0.3/8 dev lo label lo:nodes
[ -z "$(ip -oneline address | awk '$2 != "lo"')" ] || fail "there is more than loopback here"
hostname localhost

chmod 755 "$work"  # munged wants its socket within everybody's reach.
mkdir "$work/state" "$work/spool"
export SLURM_CONF=$work/slurm.conf
cat > "$SLURM_CONF" << END
ClusterName=cspbench-test
SlurmctldHost=localhost(127.0.0.1)
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=$work/munge.socket
SlurmUser=root
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
# The node claims more than the machine has, so that tests need not wait for each other.
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=32 RealMemory=65536
PartitionName=main Nodes=localhost Default=YES
END

wait_for() {
    local deadline=$((SECONDS + 60))
    until "$@" 2> /dev/null; do
        if [ $SECONDS -ge $deadline ]; then
            tail -n 20 "$work"/*.log >&2
            fail "Slurm did not come up"
        fi
        sleep 0.2
    done
}

node_is_idle() { [ "$(sinfo --noheader --format=%t)" = idle ]; }

(umask 077 && head -c 128 /dev/urandom > "$work/munge.key")
munged --foreground --key-file="$work/munge.key" --socket="$work/munge.socket" \
    --pid-file="$work/munged.pid" --seed-file="$work/munge.seed" &> "$work/munged.log" &
wait_for test -S "$work/munge.socket"
slurmctld -D &> "$work/slurmctld.log" &
slurmd -D &> "$work/slurmd.log" &
wait_for node_is_idle

slurmd --version
"$@"  # This shell is the namespace's first process, and the kernel ends the others with it.
