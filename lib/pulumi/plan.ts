import { App } from 'cdk8s';
import type * as pulumi from '@pulumi/pulumi';
import { messageOf, Severity, type Finding } from '../core/finding';
import { isPlainObject, sameData } from '../core/json';
import type { Manifest } from '../core/kube';
import { Labels } from '../core/labels';
import type { SettledInput } from './inputs';
import { render, type ChartObject, type RenderedChart } from './render';

export interface PlannedObject extends ChartObject {
  /** The manifest for Pulumi, with an unknown Output in each field that an unknown input decides. */
  readonly inputs: Manifest;
  readonly known: boolean;
}

export interface Plan {
  readonly objects: readonly PlannedObject[];
  readonly warnings: readonly string[];
}

export type Define = (app: App, inputs: Record<string, string>) => void;

const describe = ({ path, cause, fix, id }: Finding): string => `[${path}] ${cause} Fix: ${fix} (${id})`;
const isError = ({ severity }: Finding): boolean => severity === Severity.ERROR;

/** The plan for a chart whose every value is known. */
export function planOf({ objects, findings }: RenderedChart): Plan {
  if (findings.some(isError)) throw new Error(findings.filter(isError).map(describe).join('\n'));
  return {
    objects: objects.map((object) => ({ ...object, inputs: object.manifest, known: true })),
    warnings: findings.map(describe),
  };
}

/**
 * Defines the app with real values wherever they may be used, so that they are escaped, hashed and checked
 * like any other. Where an unknown or a secret input ends up is found by defining it with two stand-ins.
 */
export function planWith(define: Define, inputs: readonly SettledInput[]): Plan {
  const unknown = inputs.filter(({ value }) => value === undefined);
  const secrets = inputs.filter(({ secret }) => secret);
  const renderWith = (valueOf: (input: SettledInput) => string | undefined): RenderedChart => {
    const app = new App();
    const values = inputs.map((input) => [
      input.key,
      valueOf(input) ?? (input.secret ? undefined : input.value) ?? standIn(input, 'a'),
    ]);
    const result: unknown = define(app, Object.fromEntries(values));
    if (typeof (result as Promise<unknown> | undefined)?.then === 'function') {
      throw new Error('define is asynchronous. Fix: Pass the promise in inputs, and declare the chart at once.');
    }
    return render(app);
  };

  const first = explained(() => renderWith(() => undefined), [...unknown, ...secrets]);
  for (const secret of secrets) {
    refuseLeaks(
      secret,
      first,
      renderWith((input) => (input === secret ? standIn(input, 'b') : undefined)),
    );
  }
  const second = unknown[0] && renderWith((input) => (unknown.includes(input) ? standIn(input, 'b') : undefined));
  const plan = second ? planAround(first, second, (unknown[0] as SettledInput).output) : planOf(first);
  if (secrets.length === 0) return plan;

  // Only Secrets are taken from this rendering, and none of its messages.
  const real = withheld(() => renderWith(({ value }) => value));
  const objects = plan.objects.map((object) => {
    if (!isSecret(object.manifest)) return object;
    const { data, stringData } = counterpart(object, real, 'a secret input').manifest;
    if (object.known) return { ...object, inputs: { ...object.manifest, data, stringData } };
    const pending = (content: unknown): unknown => content && unknown[0]?.output.apply(() => content);
    return { ...object, inputs: { ...object.inputs, data: pending(data), stringData: pending(stringData) } };
  });
  return { ...plan, objects };
}

/** Valid as a name, a label, a tag or part of a URI, so that most definitions accept it. */
function standIn({ key, secret }: SettledInput, variant: string): string {
  return `${secret ? 'secret' : 'unknown'}-${key
    .toLowerCase()
    .replace(/[^a-z0-9]/g, '')
    .slice(0, 20)}-${variant}`;
}

function isSecret({ apiVersion, kind }: Manifest): boolean {
  return apiVersion === 'v1' && kind === 'Secret';
}

function explained<T>(attempt: () => T, standingIn: readonly SettledInput[]): T {
  try {
    return attempt();
  } catch (error) {
    if (standingIn.length === 0) throw error;
    const keys = standingIn.map(({ key }) => `inputs.${key}`).join(', ');
    const hint = `Stand-in text was given for ${keys}. If define parses it, do that in an apply before passing it.`;
    throw new Error(`${messageOf(error)}\n${hint}`, { cause: error });
  }
}

function withheld<T>(attempt: () => T): T {
  try {
    return attempt();
  } catch {
    throw new Error('define threw when given its secret inputs. The message is withheld, since it may quote one.');
  }
}

function counterpart({ path }: ChartObject, { objects }: RenderedChart, cause: string): ChartObject {
  const found = objects.find((object) => object.path === path);
  if (found) return found;
  throw new Error(`[${path}] Its id or its existence depends on ${cause}. Fix: Use that input in props only.`);
}

function refuseLeaks({ key }: SettledInput, first: RenderedChart, other: RenderedChart): void {
  const exposed = (manifest: Manifest): object =>
    isSecret(manifest) ? { ...manifest, data: undefined, stringData: undefined } : manifest;
  const leaks = first.objects.filter((object) => {
    const { manifest } = counterpart(object, other, `the secret inputs.${key}`);
    return !sameData(exposed(object.manifest), exposed(manifest));
  });
  if (leaks.length === 0) return;
  throw new Error(
    `The secret inputs.${key} reaches ${leaks.map(({ path }) => `[${path}]`).join(', ')}, where it would stand in clear. ` +
      "Fix: Put it in a Secret's stringData, and refer to that with Value.fromSecret(secret, 'key'). " +
      'If it is no secret, pass pulumi.unsecret(value).',
  );
}

/** The plan for a preview. Stand-ins can cause findings, so none is an error until `up` has the real values. */
function planAround(first: RenderedChart, second: RenderedChart, unknown: pulumi.Output<unknown>): Plan {
  const faulty = new Set(first.findings.filter(isError).map(({ path }) => path));
  const pending = (): unknown => unknown.apply(() => undefined);
  const objects = first.objects.map((object) => {
    const { manifest, path } = object;
    const other = counterpart(object, second, 'an input that is unknown in a preview').manifest;
    const inputs = merged(manifest, other, pending) as Manifest;
    // A prop that refused its stand-in was left out, so both renderings agree on something false.
    const unsure = faulty.has(path.slice(0, path.lastIndexOf('/')));
    if (unsure) {
      for (const field of ['spec', 'data']) if (field in inputs) inputs[field] = pending();
      if (manifest.metadata.labels?.[Labels.RUN]) inputs.metadata.name = pending() as string;
    }
    return { ...object, inputs, known: !unsure && sameData(manifest, other) };
  });
  const lasting = first.findings.filter((finding) => second.findings.some((other) => sameData(finding, other)));
  const warnings = lasting.map(
    (finding) => `${isError(finding) ? 'This may fail once every input is known: ' : ''}${describe(finding)}`,
  );
  return { objects, warnings };
}

/** What two renderings agree on, with a pending value wherever they differ. */
function merged(a: unknown, b: unknown, pending: () => unknown): unknown {
  const comparable = (Array.isArray(a) && Array.isArray(b)) || (isPlainObject(a) && isPlainObject(b));
  if (!comparable) return a === b ? a : pending();
  if (!sameData(Object.keys(a), Object.keys(b))) return pending();
  const entries = Object.entries(a).map(
    ([key, value]) => [key, merged(value, (b as Record<string, unknown>)[key], pending)] as const,
  );
  return Array.isArray(a) ? entries.map(([, value]) => value) : Object.fromEntries(entries);
}
