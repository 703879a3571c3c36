#!/bin/bash
# Spark makes this an executor's preStop hook when decommissioning is on. SIGPWR asks the executor to hand over its
# blocks and exit. The kubelet sends SIGTERM when the hook returns, so wait: for a minute, like the official image.
executor=$(pgrep --oldest --exact java) || exit 0
kill -s PWR "$executor"
timeout 60 tail --pid="$executor" -f /dev/null
exit 0
