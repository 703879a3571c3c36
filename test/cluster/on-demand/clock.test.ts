/**
 * @needs control-plane spark-4.1 spark-3.5
 */
import { ScheduledTime } from 'cdk8s-openflow';
import { TIMES } from '../../on-demand/clock-changes';
import { newSchedule, startDriver } from '../../on-demand/support';
import { sparkHome } from '../rig';

// The driver's own script and program, with each Spark's Janino. No pod is needed.
describe.each(['4.1', '3.5'] as const)('with Spark %s', (line) => {
  test.each(TIMES)('in %s, a run due at %s gets %s %j as %s', (timeZone, due, format, offset, expected) => {
    const time = ScheduledTime.format(format, offset);
    const schedule = newSchedule({ timeZone, args: [`<${time}>`], env: { DUE: time } });
    const jobName = `rollup-${Date.parse(due) / 60_000}`;
    const { args, env, stderr } = startDriver(schedule, {}, { jobName, sparkHome: sparkHome(line) });
    expect([stderr, args?.at(-1), env?.DUE]).toEqual(['', `<${expected}>`, expected]);
  });
});
