import type { Construct } from 'constructs';
import type { EnvVar } from 'kubernetes-types/core/v1';
import { role, roleBinding, serviceAccount } from '../cluster/roles';
import type { Report } from '../core/finding';
import { nameOf, type NameRef } from '../core/kube';
import { Labels, leaderSelector } from '../core/labels';
import * as is from '../core/shape';
import type { WorkloadDraft } from '../core/workload-draft';
import type { WayToRun } from './build';
import type { SparkBuild } from './build-context';
import { K8S } from './conf/spark-conf';
import { submitterRights } from './features/rights';
import { Language } from './main';
import { REFUSED_PROPERTY } from './rules';
import { SPARK_WORKLOAD_PROPS, SparkWorkload, type SparkWorkloadProps } from './spark-workload';

/** Where `spark-submit` runs the driver. */
export enum DeployMode {
  /** In a new pod. */
  CLUSTER = 'cluster',
  /** In the submitter's own process, as a notebook does. */
  CLIENT = 'client',
}

export interface SubmitProfileProps extends SparkWorkloadProps {
  /** @default DeployMode.CLUSTER */
  readonly deployMode?: DeployMode;
  /**
   * The language of the applications, which decides the memory overhead that quota checks count on.
   * @default Language.JVM
   */
  readonly language?: Language;
  /**
   * An existing account, in the same namespace, that `spark-submit` runs under.
   * @default - a new account, `<name>-submitter`
   */
  readonly submitterAccount?: NameRef;
  /**
   * Where the submitter has the profile's files. Its `SPARK_CONF_DIR` should point there.
   * @default '/opt/spark/profile'
   */
  readonly mountPath?: string;
}

const PROPS = is.struct<SubmitProfileProps>({
  ...SPARK_WORKLOAD_PROPS,
  deployMode: is.oneOf(Object.values(DeployMode)),
  language: is.oneOf(Object.values(Language)),
  submitterAccount: is.nameRef,
  mountPath: is.absolutePath,
});

/** The driver's settings that need no pod of ours. */
const OF_THE_PROCESS = ['cores', 'memory', 'javaOptions'];

/**
 * The same settings as a job's, for teams that keep `spark-submit`, Airflow or notebooks: a ConfigMap
 * with `spark-defaults.conf` and the pod templates, and the rights that a submitter needs.
 */
export class SubmitProfile extends SparkWorkload {
  /** The ConfigMap's name, which never changes, so that a submitter declared elsewhere can mount it. */
  readonly configMapName: string;
  readonly mountPath: string;
  readonly submitterAccountName: string;
  /** For a client-mode submitter's container. Its properties read the pod's name and address from these. */
  readonly clientEnv: readonly EnvVar[] = [
    { name: 'OPENFLOW_POD_IP', valueFrom: { fieldRef: { fieldPath: 'status.podIP' } } },
    { name: 'OPENFLOW_POD_NAME', valueFrom: { fieldRef: { fieldPath: 'metadata.name' } } },
  ];
  /** For a client-mode submitter's pod, so that the cluster's network policies take it for the driver. */
  readonly clientLabels: Readonly<Record<string, string>>;

  private readonly deployMode: DeployMode;

  constructor(scope: Construct, id: string, props: SubmitProfileProps = {}) {
    super(scope, id, props, PROPS);
    const { deployMode, mountPath, submitterAccount } = this._props as SubmitProfileProps;
    this.deployMode = deployMode ?? DeployMode.CLUSTER;
    this.configMapName = `${this.name}-profile`;
    this.mountPath = mountPath ?? '/opt/spark/profile';
    this.submitterAccountName = nameOf(submitterAccount ?? `${this.name}-submitter`);
    this.clientLabels = { ...leaderSelector(this.name), ...(this.cluster && { [Labels.CLUSTER]: this.cluster.name }) };
    this.addConf('spark.submit.deployMode', this.deployMode);
    this.addStep({ finish: (draft) => this.addSubmitter(draft) });
    this._ready();
  }

  /** The files by name, for a submitter outside Kubernetes to keep at `mountPath`. Read them after the last change. */
  get files(): Record<string, string> {
    return { ...(this._render().objects.get('Files')?.data as Record<string, string> | undefined) };
  }

  /** @internal */
  protected _wayToRun(report: Report): WayToRun {
    const props = this._props as SubmitProfileProps;
    const inClient = this.deployMode === DeployMode.CLIENT;
    const ofThePod = [
      ...Object.keys(props.driver ?? {}).flatMap((prop) => (OF_THE_PROCESS.includes(prop) ? [] : `driver.${prop}`)),
      ...(props.kerberos?.keytab ? ['kerberos.keytab'] : []),
    ];
    for (const prop of inClient ? ofThePod : []) {
      report(
        REFUSED_PROPERTY,
        `${prop} shapes the driver's pod, which in client mode is the submitter's own.`,
        'Set it on that pod.',
      );
    }
    const files = { configMap: this.configMapName, directory: this.mountPath, properties: 'spark-defaults.conf' };
    return {
      language: props.language ?? Language.JVM,
      launch: { by: inClient ? 'user' : 'spark-submit', files },
      configure: (build) => configureSubmit(build, inClient),
    };
  }

  private addSubmitter(draft: WorkloadDraft): void {
    const name = `${this.name}-submitter`;
    if (!(this._props as SubmitProfileProps).submitterAccount)
      draft.addObject('SubmitterAccount', serviceAccount(name, this.rbac._accountAnnotations));
    if (!this.rbac._createsRole) return;
    draft.addObject(
      'SubmitterRole',
      role(name, this.deployMode === DeployMode.CLIENT ? draft.leaderRights : submitterRights(draft.conf)),
    );
    draft.addObject('SubmitterRoleBinding', roleBinding(name, this.submitterAccountName, this.namespace));
  }
}

function configureSubmit({ conf }: SparkBuild, inClient: boolean): void {
  conf.setDefault('spark.master', 'k8s://https://kubernetes.default.svc');
  // spark-submit makes the driver's pod the owner of its Service.
  conf.setDefault(`${K8S}.driver.service.deleteOnTermination`, false);
  // A driver that names its own host is outside Kubernetes, or has a Service.
  if (!inClient || conf.has('spark.driver.host')) return;
  conf.set('spark.driver.host', '${env:OPENFLOW_POD_IP}');
  conf.setDefault(`${K8S}.driver.pod.name`, '${env:OPENFLOW_POD_NAME}');
}
