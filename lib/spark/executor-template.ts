import type { JsonPatch } from 'cdk8s';
import { Construct, type IConstruct, type IMixin } from 'constructs';
import { WORKLOAD_PROPS, type WorkloadProps } from '../cluster/cluster-workload';
import { IMAGE_OPTIONS, type ImageOptions } from '../cluster/image-options';
import type { Report } from '../core/findings/finding';
import { Language } from '../core/props/main';
import { IGNORED_SETTING, STALE_NAME } from '../core/findings/rules';
import * as is from '../core/props/validators';
import { Synthesis } from '../core/synthesis/synthesis';
import { confValue, type ConfValue } from '../core/props/value';
import type { LaunchMode } from './build';
import { TEMPLATE_DIR } from './build-context';
import { EXECUTOR_OPTIONS, type ExecutorOptions } from './props/executors';
import { EXECUTOR_TEMPLATE, type IExecutorTemplate, type SparkOptions } from './props/spark-options';
import { SparkWorkload, type SparkWorkloadProps } from './spark-workload';

/** `language` and the props of `WorkloadProps` count only for a template that stands alone. */
export interface ExecutorTemplateProps extends ExecutorOptions, ImageOptions, WorkloadProps {
  /**
   * The language of the application, which decides the memory overhead.
   * @default Language.JVM
   */
  readonly language?: Language;
  /**
   * Raw properties that go with these executors. A workload's own override them.
   * @default - none
   */
  readonly conf?: Readonly<Record<string, ConfValue>>;
}

const PROPS = is.struct<ExecutorTemplateProps>({
  ...EXECUTOR_OPTIONS,
  ...IMAGE_OPTIONS,
  ...WORKLOAD_PROPS,
  language: is.oneOf(Object.values(Language)),
  conf: is.mapOf(confValue),
});

/** The template's own objects, for a driver that is declared elsewhere. */
class StandaloneExecutors extends SparkWorkload {
  constructor(
    scope: Construct,
    props: SparkWorkloadProps,
    private readonly template: Pick<ExecutorTemplateProps, 'language'>,
  ) {
    // `Default` adds nothing to the name. The template has checked the props.
    super(scope, 'Default', props, (value) => value);
    this._ready();
  }

  protected _launchMode(): LaunchMode {
    return { launch: { by: 'user' }, language: this.template.language ?? Language.JVM };
  }
}

/**
 * The executors' pod template and the properties that go with it.
 *
 * Give it as `executors` to share it between workloads, each of which then carries its own copy. While no
 * workload uses it, it is a ConfigMap with `executor-pod.json` and `spark.properties`, for a driver of your own.
 */
export class ExecutorTemplate extends Construct implements IExecutorTemplate {
  readonly options: ExecutorOptions;
  /** Where your own driver must mount the ConfigMap, since the properties point there. */
  readonly mountPath = TEMPLATE_DIR;
  /** @internal */
  readonly _defaults: SparkOptions;
  /** @internal */
  readonly _patches: JsonPatch[] = [];

  private readonly standalone: StandaloneExecutors;
  private readonly report: Report;
  /** What has been asked of it that only a template on its own can give. */
  private readonly usedAlone = new Set<string>();
  /** The name that it had each time that its name or its properties were read. */
  private readonly namesGiven = new Set<string>();
  private shared = false;

  constructor(scope: Construct, id: string, props: ExecutorTemplateProps = {}) {
    super(scope, id);
    Object.defineProperty(this, EXECUTOR_TEMPLATE, { value: true });
    this.report = Synthesis.of(this).reporter(this);
    const given = is.asGiven(is.checked(props, PROPS, this.report));
    const { name, namespace, podSecurity, rbac, disruptionBudget, networkPolicy, language, ...rest } = given;
    const { distribution, imagePullPolicy, imagePullSecrets, conf, ...options } = rest;
    const defaults = { distribution, imagePullPolicy, imagePullSecrets, conf };
    // Each part is checked again, so that its Lazy values stay lazy.
    this.options = is.checked(options, PROPS, this.report);
    this._defaults = is.checked(defaults, PROPS, this.report);
    const alone = { name, namespace, podSecurity, rbac, disruptionBudget, networkPolicy };
    for (const [prop, value] of Object.entries({ ...alone, language }))
      if (value !== undefined) this.usedAlone.add(prop);
    const own = is.checked({ ...alone, ...defaults }, PROPS, this.report);
    this.standalone = new StandaloneExecutors(
      this,
      Object.assign(own, { executors: this.options }),
      is.checked({ language }, PROPS, this.report),
    );
    Synthesis.of(this).addCheckOf(this, (report) => this.check(report));
  }

  /** The name of the ConfigMap, which ends in a hash of its content. Read it after the last change. */
  get configMapName(): string {
    const name = this.nameNow;
    this.namesGiven.add(name);
    return name;
  }

  /** The properties that a driver needs to start these executors. Read them after the last change. */
  get properties(): Record<string, string> {
    this.namesGiven.add(this.nameNow);
    return Object.fromEntries(this.standalone._render().workload?.conf ?? []);
  }

  /** Patches the pod template, for every workload that uses it. */
  addJsonPatch(...patches: JsonPatch[]): void {
    this._patches.push(...patches);
    this.standalone.addExecutorPatch(...patches);
  }

  override with(...mixins: IMixin[]): IConstruct {
    this.usedAlone.add('with()');
    return super.with(...mixins);
  }

  /** @internal */
  _share(): void {
    this.shared = true;
    this.node.tryRemoveChild(this.standalone.node.id);
  }

  private get nameNow(): string {
    return this.standalone._render().objects.get('Files')?.metadata.name ?? this.standalone.name;
  }

  private check(report: Report): void {
    for (const setting of this.shared ? this.usedAlone : []) {
      report(
        IGNORED_SETTING,
        `${setting} has no effect on a template that workloads share.`,
        'Give it to the workloads.',
      );
    }
    if (this.namesGiven.size === 0) return;
    if (this.shared) {
      const cause =
        'configMapName or properties was read, but a template that workloads share has no ConfigMap of its own.';
      report(STALE_NAME, cause, 'Declare a second template for your own driver.');
    } else if ([...this.namesGiven].some((name) => name !== this.nameNow)) {
      report(
        STALE_NAME,
        'configMapName or properties was read, and the template changed afterwards.',
        'Read it after the last change.',
      );
    }
  }
}
