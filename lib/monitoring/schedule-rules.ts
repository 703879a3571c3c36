import { Series } from './nfr';
import { copy, type PrometheusRule, type Scope } from './promql';

export const SCHEDULE_LATE = 'openflow:schedule_late_seconds';
const SUSPENDED_AT = 'openflow:schedule_suspended_at';

/** How far each schedule is behind. kube-state-metrics gives a suspended one no next time, and 31 February one below 0. */
export function scheduleRules(scope: Scope): PrometheusRule[] {
  const of = (name: string): string => scope.inNamespace(`kube_cronjob_${name}`);
  const byWorkload = (expr: string): string =>
    `(max by (workload) (${copy(expr, 'cronjob', 'workload')}) and on (workload) ${scope.own(Series.target)})`;
  const due = of('next_schedule_time');
  return [
    // Kept until a run is active, since a resumed schedule's next time can be one that passed while it was suspended.
    scope.record(
      SUSPENDED_AT,
      `time() * ${byWorkload(`${of('spec_suspend')} == 1`)}
       or max by (workload) (last_over_time(${scope.own(SUSPENDED_AT)}[${scope.plan.windowSeconds}s]))
       unless ${byWorkload(`${of('status_active')} > 0`)}`,
    ),
    // As of the scrape, so that a slow scrape makes no schedule late.
    scope.record(
      SCHEDULE_LATE,
      `clamp_min(${byWorkload(`timestamp(${due}) - (${due} > 0)`)}, 0)
       unless on (workload) ${byWorkload(due)} < on (workload) ${scope.own(SUSPENDED_AT)}`,
    ),
  ];
}
