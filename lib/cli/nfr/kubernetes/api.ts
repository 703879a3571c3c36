import type { Job } from 'kubernetes-types/batch/v1';
import type { Pod } from 'kubernetes-types/core/v1';
import { Labels } from '../../../core/labels';
import { isRecord, Server, StatusError, type Query } from '../../http';
import { apiAccess } from '../../kubeconfig';
import type { NfrOptions } from '../options';
import { mainContainer } from './pods';
import { Slots } from './slots';

/** `vanished`: the pod is gone. `absent`: the pod is there, but the node has no such log. */
export type LogOutcome = 'read' | 'vanished' | 'absent';

const PAGE_SIZE = 500;
const PARALLEL_LOGS = 8;

const inNamespace = (namespace?: string): string => (namespace ? `/namespaces/${encodeURIComponent(namespace)}` : '');

/** The few requests that the report needs. */
export class KubernetesApi {
  static async connect(options: NfrOptions, signal: AbortSignal): Promise<KubernetesApi> {
    const server = new Server({
      name: 'the Kubernetes API',
      ...(await apiAccess(options)),
      addressFix: 'Check --kubeconfig and --context, and that the cluster is up.',
      accessFix: 'Log in as a user who may list pods and jobs and get pods/log, or narrow it with --namespace.',
      timeoutSeconds: options.timeoutSeconds,
      signal,
    });
    return new KubernetesApi(server, options);
  }

  private readonly slots = new Slots(PARALLEL_LOGS);
  private readonly selector: Query;

  private constructor(
    readonly server: Server,
    private readonly options: NfrOptions,
  ) {
    const cluster = options.cluster === undefined ? '' : `,${Labels.CLUSTER}=${options.cluster}`;
    this.selector = { labelSelector: Labels.WORKLOAD + cluster };
  }

  pods(): Promise<Pod[]> {
    return this.list(`/api/v1${inNamespace(this.options.namespace)}/pods`, 'PodList', this.selector);
  }

  jobs(): Promise<Job[]> {
    return this.list(`/apis/batch/v1${inNamespace(this.options.namespace)}/jobs`, 'JobList', this.selector);
  }

  /** Streams the log of a pod's main container. */
  log(pod: Pod, query: Query, onLine: (line: string) => void): Promise<LogOutcome> {
    const { namespace, name = '', uid } = pod.metadata ?? {};
    const pods = `/api/v1${inNamespace(namespace)}/pods`;
    return this.slots.run(async () => {
      try {
        const container = mainContainer(pod);
        await this.server.lines(`${pods}/${encodeURIComponent(name)}/log`, { ...query, container }, onLine);
        return 'read';
      } catch (error) {
        if (!(error instanceof StatusError) || ![400, 404, 500].includes(error.status)) throw error;
        // A node answers with any of these for a pod that it is removing, so the status alone does not tell.
        const now = await this.list<Pod>(pods, 'PodList', { fieldSelector: `metadata.name=${name}` });
        if (!now.some(({ metadata }) => metadata?.uid === uid && !metadata?.deletionTimestamp)) return 'vanished';
        if (error.status === 500) throw error;
        return 'absent';
      }
    });
  }

  private async list<T>(path: string, kind: string, query: Query): Promise<T[]> {
    const all: T[] = [];
    const seen = new Set<string | undefined>();
    let next: string | undefined;
    do {
      seen.add(next);
      const page = await this.server.json(path, { ...query, limit: PAGE_SIZE, continue: next });
      const { items, metadata } = page;
      const isObject = (item: unknown): boolean => isRecord(item) && isRecord(item.metadata) && isRecord(item.spec);
      if (page.kind !== kind || !Array.isArray(items) || !items.every(isObject)) {
        throw this.server.garbled(path, `a ${kind}`);
      }
      all.push(...(items as T[]));
      next = isRecord(metadata) && metadata.continue ? String(metadata.continue) : undefined;
      if (next !== undefined && seen.has(next)) throw this.server.garbled(path, 'a list that ends');
    } while (next !== undefined);
    return all;
  }
}
