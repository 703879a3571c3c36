#!/bin/bash
# The node's first process: it gives the node its own view of the machine, then runs a command.
# When it ends, the kernel ends every other process of the node and drops its mounts and its network.
set -euo pipefail

ADVERTISED_CPUS=64

if (($$ != 1)) || [[ -z ${NODE_PID_FILE-} ]]; then
  echo "Only enter-node.sh may run this script: outside the node's namespaces it would change the machine." >&2
  exit 1
fi

# The kubelet, containerd and CNI write to fixed paths under these folders.
use_private_state_folders() {
  mount -n -t tmpfs -o mode=755 tmpfs /run
  mount -t tmpfs -o mode=755 tmpfs /var/log
  # An overlay, because a home folder or the checkout may be under /var/lib.
  mkdir -p /run/var-lib/{upper,work}
  mount -t overlay -o lowerdir=/var/lib,upperdir=/run/var-lib/upper,workdir=/run/var-lib/work overlay /var/lib
}

# Mounted afresh, each hierarchy has the node's own cgroup as its root. The new /sys also shows the node's network.
use_private_sys() {
  local hierarchies target type options
  hierarchies=$(findmnt -rn -t cgroup,cgroup2 -o TARGET,FSTYPE,FS-OPTIONS)
  umount --lazy /sys
  mount -t sysfs -o ro sysfs /sys
  mount -t tmpfs -o mode=755 tmpfs /sys/fs/cgroup
  while read -r target type options; do
    mkdir -p "$target"
    mount -t "$type" -o "$(sed 's/,release_agent=[^,]*//' <<<"$options")" "$type" "$target"
  done <<<"$hierarchies"
}

shadow_kernel_settings() {
  local setting copy
  mkdir /run/settings
  for setting in $SHADOWED_SETTINGS; do
    copy=/run/settings/${setting##*/}
    cat "$setting" >"$copy"
    mount --bind "$copy" "$setting"
  done
}

# The kubelet counts these folders when it finds no NUMA nodes. Containers mount their own /sys, and see the truth.
advertise_more_cpus() {
  local online cpu
  online=$(</sys/devices/system/cpu/online)
  [[ -d /sys/devices/system/node ]] && mount -t tmpfs tmpfs /sys/devices/system/node
  mount -t tmpfs tmpfs /sys/devices/system/cpu
  echo "$online" >/sys/devices/system/cpu/online
  for ((cpu = 0; cpu < ADVERTISED_CPUS; cpu++)); do
    mkdir "/sys/devices/system/cpu/cpu$cpu"
  done

  # Pods get a CPU weight to match the advertised count. Give the cluster's programs as much, or pods starve them.
  local daemons
  daemons=$(findmnt -rn -t cgroup -O cpu -o TARGET)/daemons
  mkdir "$daemons"
  echo $((ADVERTISED_CPUS * 1024)) >"$daemons/cpu.shares"
  echo $$ >"$daemons/cgroup.procs"
}

# A write to a path that this script has not foreseen then fails, instead of landing on the machine.
make_root_read_only_except_cache() {
  mount --bind "$OPENFLOW_TEST_CACHE" "$OPENFLOW_TEST_CACHE"
  mount -o remount,bind,ro /
}

echo "$NODE_NAME" >/proc/sys/kernel/hostname
echo 1 >/proc/sys/net/ipv4/ip_forward
use_private_state_folders
use_private_sys
shadow_kernel_settings
advertise_more_cpus
make_root_read_only_except_cache
# Shared among the node's own processes only: unshare has already cut the link to the machine's mounts.
mount --make-rshared /

# No exec: the first process must reap orphans, which Bash does and Node does not.
"$@"
exit
