#!/usr/bin/env bash
# Run a command beside a real one-node Slurm on the loopback address. Needs root on Debian.
#
# Debian's packages are unpacked into a folder, not installed: with the Slurm client on the
# ordinary PATH and no controller up, every call of snakemake would wait 9 seconds.
set -euo pipefail

if [ "$(id -u)" != 0 ] || ! command -v apt-get >/dev/null; then
    echo "The cluster test needs root on Debian." >&2
    exit 1
fi

prefix="${XDG_CACHE_HOME:-$HOME/.cache}/clupea-slurm"
if [ ! -e "$prefix/unpacked" ]; then
    rm -rf "$prefix"
    mkdir -p "$prefix/debs/partial"
    apt-get update -qq
    apt-get install -qq -y --download-only --reinstall --no-install-recommends \
        -o Dir::Cache::archives="$prefix/debs" -o APT::Sandbox::User=root \
        slurm-wlm slurm-client slurmctld slurmd slurm-wlm-basic-plugins munge libmunge2 >/dev/null
    for package in "$prefix"/debs/*.deb; do dpkg --extract "$package" "$prefix"; done
    touch "$prefix/unpacked"
fi

state=$(mktemp -d)
libraries=$(echo "$prefix"/usr/lib/*-linux-gnu)
node=$(hostname -s)
read -r controller_port node_port < <(python3 -c '
import socket
sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(each.getsockname()[1] for each in sockets))')

mkdir "$state"/{bin,controller,node}
chmod 755 "$state"
# The plugin strips SLURM_CONF from the environment, so each command sets it for itself.
for program in "$prefix"/usr/bin/{sbatch,scancel,scontrol,sinfo,squeue,srun,sacct,sacctmgr,sshare} \
    "$prefix"/usr/sbin/{munged,slurmctld-wlm,slurmd-wlm,slurmstepd-wlm}; do
    printf '#!/bin/sh\nSLURM_CONF=%q LD_LIBRARY_PATH=%q exec %q "$@"\n' \
        "$state/slurm.conf" "$libraries:$libraries/slurm-wlm" "$program" \
        >"$state/bin/$(basename "$program" -wlm)"
done
chmod +x "$state"/bin/*
export PATH="$state/bin:$PATH"

cat >"$state/slurm.conf" <<CONF
ClusterName=clupea
SlurmctldHost=$node(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket=$state/munge.socket
PluginDir=$libraries/slurm-wlm
PlugStackConfig=$state/plugstack.conf
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldPidFile=$state/slurmctld.pid
SlurmdPidFile=$state/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=$node NodeAddr=127.0.0.1 CPUs=2 RealMemory=12000
PartitionName=main Nodes=ALL Default=YES State=UP
CONF
(umask 077 && head -c 1024 /dev/urandom >"$state/munge.key")

daemons=()
stop() {
    timeout 5 scancel --user root 2>/dev/null || true
    kill "${daemons[@]}" 2>/dev/null || true
    wait
    rm -rf "$state"
}
trap stop EXIT

munged --foreground --force --key-file "$state/munge.key" --socket "$state/munge.socket" \
    --pid-file "$state/munged.pid" --seed-file "$state/munged.seed" >"$state/munged.log" 2>&1 &
daemons+=($!)
for _ in $(seq 50); do [ -S "$state/munge.socket" ] && break || sleep 0.1; done
slurmctld -D >"$state/slurmctld.log" 2>&1 &
daemons+=($!)
slurmd -D -N "$node" -d "$state/bin/slurmstepd" >"$state/slurmd.log" 2>&1 &
daemons+=($!)

for _ in $(seq 15); do
    if [ "$(timeout 2 sinfo --noheader --format %T 2>/dev/null)" = idle ]; then
        "$@"
        exit
    fi
    sleep 1
done
echo "Slurm did not start." >&2
tail -n 20 "$state"/*.log >&2
exit 1
