#!/bin/bash
# Runs a command in the node's network and under its caps.
# Usage: join-node.sh NETWORK_NAMESPACE MEMORY_CGROUP PIDS_CGROUP COMMAND...
set -euo pipefail

echo $$ >"$2/cgroup.procs"
echo $$ >"$3/cgroup.procs"
# When the node's memory runs out, the kernel then kills a suite or a pod before etcd or the API server.
echo 1000 >/proc/$$/oom_score_adj
exec nsenter --net="$1" "${@:4}"
