import type { Report } from '../core/findings/finding';
import type { PodTemplate } from '../core/kubernetes/types';
import type { ApiRight } from '../core/model/types';
import type { IConfSink } from '../core/workload/step';
import type { EngineBuild, ClusterContext, Workload } from '../core/workload/workload';
import type { WorkloadDraft } from '../core/workload/workload-draft';
import { submitterPolicyRules } from '../spark/features/rbac';
import { SubmitProfile } from '../spark/submit-profile';

/** The finished engines, as their server needs to know them. */
export interface EngineFacts {
  readonly draft: WorkloadDraft;
  /** The driver before hardening and schedulers, which the server gets on its own terms. */
  readonly plainDriver: PodTemplate;
  /** The calls that starting an engine makes from the server's pod. */
  readonly rights: readonly ApiRight[];
  /** The properties that steps have added. */
  readonly stepKeys: ReadonlySet<string>;
  readonly files: Readonly<Record<string, string>>;
  readonly configMap: string;
  readonly mountPath: string;
}

/** A profile whose submitter is the server, which so takes over the submitter's rights. */
export class Engines extends SubmitProfile {
  // No initializers: a cluster's mixin may render this while the base class is being constructed.
  declare private stepKeys: Set<string>;
  declare private seen?: Pick<EngineFacts, 'draft' | 'plainDriver'>;

  get server(): Workload {
    return this.node.scope as Workload;
  }

  /** Whether the drivers run in the server's pod. */
  get inServer(): boolean {
    return this.seen?.draft.leaderIsHost ?? false;
  }

  /** Absent if they could not be rendered, which they report themselves. */
  facts(): EngineFacts | undefined {
    if (!this._render().workload || !this.seen) return undefined;
    const { draft } = this.seen;
    const rights = draft.leaderIsHost ? draft.leaderRights : [...submitterPolicyRules(draft), ...this._granted];
    const { stepKeys, files, configMapName: configMap, mountPath } = this;
    return { ...this.seen, rights, stepKeys, files, configMap, mountPath };
  }

  /** @internal */
  protected override _addSubmitter(): void {}

  /** @internal */
  protected override _build(configure: (conf: IConfSink) => void, report: Report): EngineBuild {
    const keys = (this.stepKeys = new Set());
    const noting = (sink: IConfSink): IConfSink => ({
      engine: sink.engine,
      addConf: (key, value) => {
        keys.add(key);
        sink.addConf(key, value);
      },
    });
    return super._build((sink) => configure(noting(sink)), report);
  }

  /** @internal */
  protected override _clusterContext(): ClusterContext {
    const context = super._clusterContext();
    const secure = (draft: WorkloadDraft): void => {
      this.seen = draft.leader && { draft, plainDriver: draft.leader.toTemplate() };
      context.secure(draft);
    };
    return { ...context, secure };
  }
}
