import { ApiObject, App, Chart, Duration, Size } from 'cdk8s';
import type { IMixin } from 'constructs';
import { Checks } from '../core/synthesis/checks';
import type { Manifest } from '../core/kubernetes/types';
import type { Acknowledgement } from '../core/synthesis/finding-log';
import { Synthesis } from '../core/synthesis/synthesis';
import type { Workload } from '../core/workload/workload';
import * as library from '../index';
import { Use, type Expression, type Fields } from './expression';
import type { ImportedParameter } from './submission';

/** One construct, as it will be written. */
export interface Statement {
  readonly construct: string;
  readonly id: string;
  readonly props: Fields;
  /** Those whose tokens stand in the props' strings. */
  readonly parameters: readonly ImportedParameter[];
  readonly mixins: readonly Expression[];
  readonly acknowledgements: readonly Acknowledgement[];
}

/** An app with one chart. Both the manifests and the TypeScript are made from it, so they cannot differ. */
export interface Program {
  readonly chart: string;
  readonly statements: readonly Statement[];
}

export const FROM_CDK8S: Readonly<Record<string, unknown>> = { App, Chart, Duration, Size };

function evaluate(expression: Expression): unknown {
  if (typeof expression !== 'object' || expression === null) return expression;
  if (Array.isArray(expression)) return expression.map(evaluate);
  if (!(expression instanceof Use)) {
    return Object.fromEntries(Object.entries(expression).map(([name, field]) => [name, evaluate(field)]));
  }
  const [name = '', member] = expression.name.split('.');
  const owner = FROM_CDK8S[name] ?? (library as Record<string, unknown>)[name];
  const target = member === undefined ? owner : (owner as Record<string, unknown>)[member];
  if (expression.form === 'member') return target;
  const args = expression.args.map(evaluate);
  const callable = target as (...args: unknown[]) => unknown;
  return expression.form === 'new' ? Reflect.construct(callable, args) : callable.apply(owner, args);
}

/** Runs the program, short of synthesis. The objects of `context` go into a chart of their own. */
export function construct(
  { chart: id, statements }: Program,
  context: readonly Manifest[],
): { chart: Chart; workloads: Workload[] } {
  const app = new App();
  const chart = new Chart(app, id);
  // The caller shows the findings, with their lines.
  Synthesis.of(app).quiet = true;
  const workloads = statements.map((statement) => {
    const type = evaluate(Use.member(statement.construct)) as new (...args: unknown[]) => Workload;
    const workload = new type(chart, statement.id, evaluate(statement.props));
    workload.with(...(evaluate(statement.mixins) as IMixin[]));
    for (const acknowledgement of statement.acknowledgements) Checks.of(workload).acknowledge(acknowledgement);
    return workload;
  });
  const known = context.length > 0 ? new Chart(app, `${id}.context`) : undefined;
  if (known) context.forEach((manifest, index) => new ApiObject(known, String(index), manifest));
  return { chart, workloads };
}
