import { ApiObject } from 'cdk8s';
import type { IConstruct } from 'constructs';
import type { Acknowledgement } from './checks';
import { withoutCredentials } from '../findings/credentials';
import { messageOf, Severity, type PendingFinding, type Finding, type Report } from '../findings/finding';
import { Inspection, type RenderedObject, type RenderedWorkload } from './inspection';
import type { Manifest } from '../kubernetes/types';
import { RENDER_FAILED } from '../findings/rules';
import { OUTPUT_FIX } from '../props/validators';

/** What one of the library's constructs comes to. */
export interface Rendering {
  readonly objects: ReadonlyMap<string, Manifest>;
  readonly findings: readonly PendingFinding[];
  readonly workload?: RenderedWorkload;
}

export type Check = (inspection: Inspection) => void;

/** The user's own objects that checks read beyond their names. */
const CONTEXT_KINDS = new Set([
  ...['Namespace', 'ResourceQuota', 'LimitRange', 'NetworkPolicy', 'PersistentVolumeClaim', 'Node', 'RuntimeClass'],
  ...['Role', 'RoleBinding', 'ClusterRole', 'ClusterRoleBinding'],
  ...['Queue', 'PodGroup', 'ResourceFlavor', 'ClusterQueue', 'LocalQueue'],
]);

/**
 * The library's state for one app. cdk8s has no prepare phase, but it validates the root before it
 * lists any object, so the root's validator renders every construct and then checks the result.
 */
export class Synthesis {
  private static readonly byRoot = new WeakMap<IConstruct, Synthesis>();

  static of(scope: IConstruct): Synthesis {
    const { root } = scope.node;
    let synthesis = Synthesis.byRoot.get(root);
    if (!synthesis) Synthesis.byRoot.set(root, (synthesis = new Synthesis(root)));
    return synthesis;
  }

  /** Counts changes, so that a rendering is reused until something that it may depend on changes. */
  revision = 0;
  /** Set while the inputs are placeholders, about which findings would mislead. */
  quiet = false;

  private readonly renderers = new Map<IConstruct, () => Rendering>();
  private readonly checks = new Set<Check>();
  private readonly acknowledgements = new Map<IConstruct, Acknowledgement[]>();
  private readonly notes: [IConstruct, PendingFinding][] = [];
  private readonly printed = new Set<string>();
  private readonly validated = new WeakSet<IConstruct>();
  private outcome?: { state: string; findings: Map<IConstruct, Finding[]> };

  private constructor(private readonly root: IConstruct) {
    root.node.addValidation({ validate: () => this.validate() });
  }

  changed(): void {
    this.revision++;
  }

  addRenderer(construct: IConstruct, render: () => Rendering): void {
    this.renderers.set(construct, render);
    this.changed();
  }

  addCheck(check: Check): void {
    this.checks.add(check);
  }

  /** Reports findings that are found outside rendering, as in a constructor. They wait for synthesis. */
  reporter(construct: IConstruct): Report {
    return (rule, cause, fix) => {
      this.notes.push([construct, { rule, cause, fix }]);
      this.changed();
    };
  }

  acknowledge(scope: IConstruct, acknowledgement: Acknowledgement): void {
    this.acknowledgements.set(scope, [...(this.acknowledgements.get(scope) ?? []), acknowledgement]);
    this.changed();
  }

  /** The findings of the whole app, by construct. cdk8s asks once for each chart, so they are cached. */
  findings(): ReadonlyMap<IConstruct, Finding[]> {
    if (this.outcome?.state !== this.state()) {
      const findings = this.inspect();
      this.outcome = { state: this.state(), findings };
    }
    return this.outcome.findings;
  }

  private state(): string {
    const tree = this.root.node.findAll();
    const context = tree.filter((each) => this.isForeign(each) && CONTEXT_KINDS.has(each.kind)) as ApiObject[];
    return JSON.stringify([this.revision, tree.length, context.map((object) => renderForeign(object, () => {}))]);
  }

  private isForeign(construct: IConstruct): construct is ApiObject {
    return ApiObject.isApiObject(construct) && !('declaredBy' in construct);
  }

  private inspect(): Map<IConstruct, Finding[]> {
    const findings = new Map<IConstruct, Finding[]>();
    const record = (construct: IConstruct, { rule, ...pending }: PendingFinding): void => {
      const [cause, fix] = [withoutCredentials(pending.cause), withoutCredentials(pending.fix)];
      const earlier = findings.get(construct) ?? [];
      if (earlier.some((finding) => finding.id === rule.id && finding.cause === cause)) return;
      const acknowledged = rule.waivable ? this.reasonFor(construct, rule.id) : undefined;
      const finding = { id: rule.id, severity: rule.severity, path: construct.node.path, cause, fix };
      findings.set(construct, [...earlier, acknowledged ? { ...finding, acknowledged } : finding]);
    };
    const reportOn =
      (construct: IConstruct): Report =>
      (rule, cause, fix) =>
        record(construct, { rule, cause, fix });

    const tree = new Set(this.root.node.findAll());
    for (const [construct, pending] of this.notes) if (tree.has(construct)) record(construct, pending);

    const objects: RenderedObject[] = [];
    const workloads: RenderedWorkload[] = [];
    for (const source of tree) {
      const rendering = this.renderers.get(source)?.();
      if (rendering) {
        for (const pending of rendering.findings) record(source, pending);
        for (const manifest of rendering.objects.values()) objects.push({ source, manifest, own: true });
        if (rendering.workload) workloads.push(rendering.workload);
      } else if (this.isForeign(source)) {
        const manifest = renderForeign(source, reportOn(source));
        if (manifest) objects.push({ source, manifest, own: false });
      }
    }

    const inspection = new Inspection(objects, workloads, reportOn);
    for (const check of this.checks) {
      try {
        check(inspection);
      } catch (error) {
        const fix = 'Look for an object of your own, or a JSON patch, that gives a field the wrong form.';
        reportOn(this.root)(RENDER_FAILED, `A check could not read the app's objects: ${messageOf(error)}.`, fix);
      }
    }
    return findings;
  }

  private reasonFor(construct: IConstruct, id: string): string | undefined {
    const inForce = construct.node.scopes.flatMap((scope) => this.acknowledgements.get(scope) ?? []);
    return inForce.findLast((acknowledgement) => acknowledgement.id === id)?.reason;
  }

  private validate(): string[] {
    for (const construct of this.findings().keys()) {
      for (const warning of this.lines(construct, Severity.WARNING)) {
        const line = `Warning: [${construct.node.path}] ${warning}`;
        if (!this.printed.has(line)) console.warn(line);
        this.printed.add(line);
      }
      // cdk8s puts a construct's path before the errors that this construct returns, and visits it after the root.
      if (construct === this.root || this.validated.has(construct)) continue;
      this.validated.add(construct);
      construct.node.addValidation({ validate: () => this.lines(construct, Severity.ERROR) });
    }
    return this.lines(this.root, Severity.ERROR);
  }

  private lines(construct: IConstruct, severity: Severity): string[] {
    if (this.quiet) return [];
    return (this.outcome?.findings.get(construct) ?? [])
      .filter((finding) => finding.severity === severity && !finding.acknowledged)
      .map(({ id, cause, fix }) => `${cause} Fix: ${fix} (${id})`);
  }
}

/** An object that throws would otherwise do so after earlier charts are already on disk. */
function renderForeign(object: ApiObject, report: Report): Manifest | undefined {
  try {
    return object.toJson() as Manifest;
  } catch (error) {
    const cause = messageOf(error);
    const holdsOutput = cause.includes("'OutputImpl'");
    report(RENDER_FAILED, cause, holdsOutput ? OUTPUT_FIX : 'Correct the props or the JSON patches of this object.');
    return undefined;
  }
}
