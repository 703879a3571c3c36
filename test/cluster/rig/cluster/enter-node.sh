#!/bin/bash
# Runs a command in new namespaces and in new cgroups below our own, and removes those cgroups when it ends.
# This script stays outside, so that it can clean up even if the runner is killed.
set -euo pipefail

cgroups=()

remove_cgroups() {
  local cgroup attempt
  for cgroup in "${cgroups[@]}"; do
    # A cgroup stays busy for a moment after its last process has died.
    for attempt in {1..100}; do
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
