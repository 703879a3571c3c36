const NAMES = `NAME is that of a workload, a run or a leader pod. It may hold * and ?, and may
start with NAMESPACE and a colon.`;

const CONNECTION = `  --param NAME=VALUE          Only the runs that have this value. May be repeated
  -n, --namespace NS          Default: the context's, else all namespaces
  -A, --all-namespaces
  --kubeconfig FILE           Default: as kubectl
  --context NAME              Default: the current context
  --request-timeout DURATION  For each request. Default: 30s`;

export const STATUS_HELP = `Usage: openflow status [NAME...] [flags]

Says how runs are doing, and why one is stuck or has failed.
${NAMES}

  -w, --wait                  Wait for the result; for a stream or a server, until it is up
  --timeout DURATION          The longest that --wait takes. Default: no limit
  --json
${CONNECTION}

Examples:
  openflow status
  openflow status analytics:rollup --wait --timeout 2h
  openflow status 'nightly-*' --json

Exit code: 0 reported, or with --wait succeeded; 1 with --wait, failed; 2 no answer.`;

export const LOGS_HELP = `Usage: openflow logs NAME [flags]

Prints the log of a run's driver or JobManager. Of several runs, it takes the newest.
${NAMES}

  --worker ID                 An executor or a TaskManager, by its id or its pod's name
  -c, --container NAME        Default: the engine's own
  -f, --follow                Wait for the log to begin, and print until it ends
  -p, --previous              The attempt before
  --tail N                    Only the last N lines
${CONNECTION}

Examples:
  openflow logs rollup --follow
  openflow logs rollup --param day=2026-01-31
  openflow logs analytics:rollup --worker 3 --tail 100

Exit code: 0 printed, 2 no log.`;

export const KILL_HELP = `Usage: openflow kill NAME... [flags]

Stops runs of this library, and waits until their pods have stopped. A Job is ended as
failed and kept, so that no deploy runs it again. A stream or a server is scaled to 0.
${NAMES}

  -y, --yes                   Do not ask. Needed without a terminal
  --dry-run                   Only say what would be done
  --schedule                  Also suspend a schedule, beside ending its runs
  --grace-period DURATION     How long pods get to stop. Default: their own
  --timeout DURATION          How long to wait for that. Default: 5m
  --json
${CONNECTION}

Examples:
  openflow kill analytics:rollup
  openflow kill rollup --param day=2026-01-31
  openflow kill 'backfill-*' --yes
  openflow kill nightly --schedule

Exit code: 0 stopped or already over, 1 declined or not all stopped, 2 an error.`;
