import type { Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { Labels } from '../../../core/model/labels';
import type { Query } from '../../http';
import { KubernetesClient } from '../../kubernetes/client';
import type { Terminal } from '../../terminal';
import type { NfrOptions } from '../options';

const ACCESS_FIX = 'Log in as a user who may list pods and jobs and get pods/log, or narrow it with --namespace.';

/** The objects that the report covers. */
export class KubernetesApi {
  static async connect(options: NfrOptions, process: Pick<Terminal, 'env' | 'signal'>): Promise<KubernetesApi> {
    return new KubernetesApi(await KubernetesClient.connect({ ...options, accessFix: ACCESS_FIX }, process), options);
  }

  private readonly selector: Query;

  private constructor(
    readonly client: KubernetesClient,
    private readonly options: NfrOptions,
  ) {
    const cluster = options.cluster === undefined ? '' : `,${Labels.CLUSTER}=${options.cluster}`;
    this.selector = { labelSelector: Labels.WORKLOAD + cluster };
  }

  pods(): Promise<Pod[]> {
    return this.client.list('Pod', this.options.namespace, this.selector);
  }

  jobs(): Promise<Job[]> {
    return this.client.list('Job', this.options.namespace, this.selector);
  }
}
