import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { scratchDir } from '../rig';
import { run } from '../rig/command';

export type Expectation = [minute: number, expr: string, value: number];
export type Case = [name: string, series: object[], ...Expectation[]];

/** A value for each minute from `from` to `to`, and then none. */
export const during = (value: number, from = 0, to = 200) => `${'_ '.repeat(from)}${value}+0x${to - from} stale`;

/** How many alerts of this name fire, with these labels. */
export const firing = (alert: string, labels = '') =>
  `count(ALERTS{alertname="Openflow${alert}",alertstate="firing",${labels}}) or vector(0)`;

export async function promtool(rules: string, args: string[], more: Record<string, object> = {}) {
  const cwd = scratchDir('promtool');
  writeFileSync(join(cwd, 'rules.yaml'), rules);
  for (const [name, content] of Object.entries(more)) writeFileSync(join(cwd, name), stringify(content));
  const { status, stdout, stderr } = await run('promtool', args, { cwd, allowFailure: true });
  expect({ status, output: status ? stdout + stderr : '' }).toEqual({ status: 0, output: '' });
  return stdout;
}

/** Declares a test for each case. */
export function testRules(rules: string, cases: Case[]): void {
  test.each(cases.map(([name, series, ...expectations]) => ({ name, series, expectations })))(
    '$name',
    async ({ series, expectations }) => {
      const checks = expectations.map(([minute, expr, value]) => ({
        eval_time: `${minute}m`,
        expr,
        exp_samples: [{ labels: '{}', value }],
      }));
      const tests = [{ interval: '1m', input_series: series, promql_expr_test: checks }];
      const output = await promtool(rules, ['test', 'rules', 'test.yaml'], {
        'test.yaml': { rule_files: ['rules.yaml'], tests },
      });
      expect(output).toContain('SUCCESS');
    },
  );
}
