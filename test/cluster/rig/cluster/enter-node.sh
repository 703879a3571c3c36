#!/bin/bash
# Runs a command in new namespaces and in new, capped cgroups below our own, and removes those cgroups when it ends.
# This script stays outside, so that it can clean up even if the runner is killed.
set -euo pipefail

cgroups=()

remove_cgroups() {
  local cgroup attempt
  for cgroup in "${cgroups[@]}"; do
    # A cgroup stays busy for a moment after its last process has died.
    for attempt in {1..100}; do
      # Suites run outside the node's pid namespace, so a server that one of them left does not end with the node.
      xargs -r kill -KILL 2>/dev/null <"$cgroup/$SUITES_CGROUP/cgroup.procs" || true
      find "$cgroup" -depth -type d -exec rmdir {} + 2>/dev/null && break
      sleep 0.1
    done
  done
  for cgroup in "${cgroups[@]}"; do
    if [[ -e $cgroup ]]; then
      echo "Could not remove the cgroup $cgroup" >&2
      exit 1
    fi
  done
}
trap remove_cgroups EXIT

cap_memory() {
  # Older kernels do not count a child's memory against its parent by default.
  echo 1 >"$1/memory.use_hierarchy"
  echo "$MEMORY_CAP" >"$1/memory.limit_in_bytes"
  # Memory and swap together. The file is absent when the kernel does not account for swap.
  if [[ -e $1/memory.memsw.limit_in_bytes ]]; then echo "$MEMORY_CAP" >"$1/memory.memsw.limit_in_bytes"; fi
  # Children inherit this, so pods at their cap do not spill into swap.
  echo 0 >"$1/memory.swappiness"
  mkdir "$1/$SUITES_CGROUP"
}

cap_processes() {
  echo "$PROCESS_CAP" >"$1/pids.max"
  mkdir -p "$1/$SUITES_CGROUP"
  echo "$SUITES_PROCESS_CAP" >"$1/$SUITES_CGROUP/pids.max"
}

while IFS=: read -r _ controllers own_path; do
  if [[ $controllers ]]; then filter=(-t cgroup -O "$controllers"); else filter=(-t cgroup2); fi
  read -r mount_point mount_root < <(findmnt -rn -o TARGET,FSROOT "${filter[@]}") || continue
  # In a container, the mount may show only a part of the hierarchy.
  own=$mount_point/${own_path#"$mount_root"}
  cgroup=$own/$NODE_NAME-$$
  mkdir "$cgroup"
  cgroups+=("$cgroup")
  if [[ $controllers == *cpuset* ]]; then
    cat "$own/cpuset.cpus" >"$cgroup/cpuset.cpus"
    cat "$own/cpuset.mems" >"$cgroup/cpuset.mems"
  fi
  if [[ $controllers == *memory* ]]; then cap_memory "$cgroup"; fi
  if [[ $controllers == *pids* ]]; then cap_processes "$cgroup"; fi
done </proc/self/cgroup

(
  pid=$BASHPID
  for cgroup in "${cgroups[@]}"; do
    echo "$pid" >"$cgroup/cgroup.procs"
  done
  echo "$pid" >"$NODE_PID_FILE"
  exec unshare --mount --propagation private --pid --net --uts --ipc --cgroup --fork --kill-child --mount-proc \
    bash "$(dirname "$0")/init-node.sh" "$@"
)
