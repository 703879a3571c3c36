import { setMaxListeners } from 'node:events';
import type { Pod } from 'kubernetes-types/core/v1';
import type { ObjectMeta } from 'kubernetes-types/meta/v1';
import { isPlainObject } from '../../core/util/json';
import { KUEUE_API } from '../../schedulers/kueue/model';
import { hasStatus, Server, type Change, type Query } from '../http';
import { apiAccess, type ApiAccess } from '../login/access';
import type { Process } from '../login/issued';
import type { KubeconfigChoice } from '../login/kubeconfig';
import { mainContainer } from './pods';
import { Slots } from './slots';

const GROUPS = {
  Pod: 'api/v1',
  Event: 'api/v1',
  ResourceQuota: 'api/v1',
  Job: 'apis/batch/v1',
  CronJob: 'apis/batch/v1',
  StatefulSet: 'apis/apps/v1',
  Deployment: 'apis/apps/v1',
  Workload: `apis/${KUEUE_API}`,
} as const;
export type Kind = keyof typeof GROUPS;

export interface KubeObject {
  readonly metadata?: ObjectMeta;
}

export interface ClientProps extends KubeconfigChoice {
  /** What to do when the server denies a request. */
  readonly accessFix: string;
  readonly timeoutSeconds: number;
  readonly timeoutFlag?: string | null;
}

/** `vanished`: the pod is gone. `absent`: the pod is there, but the node has no such log. */
export type LogOutcome = 'read' | 'vanished' | 'absent';

type OnLine = (line: string) => void;

const PAGE_SIZE = 500;
const PARALLEL_READS = 8;

function listPath(kind: Kind, namespace: string | undefined): string {
  return `/${GROUPS[kind]}${namespace ? `/namespaces/${encodeURIComponent(namespace)}` : ''}/${kind.toLowerCase()}s`;
}

function pathOf(kind: Kind, { metadata }: KubeObject): string {
  return `${listPath(kind, metadata?.namespace)}/${encodeURIComponent(metadata?.name ?? '')}`;
}

/** The few requests that the commands need. */
export class KubernetesClient {
  static async connect(props: ClientProps, process: Process): Promise<KubernetesClient> {
    // Each open request listens.
    setMaxListeners(0, process.signal);
    return new KubernetesClient(props, process, await apiAccess(props, { ...props, process }));
  }

  readonly place: string;
  private server: Server;
  private newLogin?: Promise<void>;
  private readonly logSlots = new Slots(PARALLEL_READS);
  private readonly slots = new Slots(PARALLEL_READS);

  private constructor(
    private readonly props: ClientProps,
    private readonly process: Process,
    readonly access: ApiAccess,
  ) {
    this.server = this.serverFor(access);
    this.place = this.server.place;
  }

  async list<T>(kind: Kind, namespace: string | undefined, query: Query): Promise<T[]> {
    const path = listPath(kind, namespace);
    try {
      return await this.pages(kind, path, { ...query, limit: PAGE_SIZE });
    } catch (error) {
      // The server no longer has the state that the first page came from. A list in one piece cannot expire.
      if (hasStatus(error, 410)) return this.pages(kind, path, query);
      throw error;
    }
  }

  /** The object that has this one's name, if any. */
  get<T>(kind: Kind, named: KubeObject): Promise<T | undefined> {
    return this.objectAt(kind, pathOf(kind, named), 404, {});
  }

  /** The object as the server stored it. Undefined if its name is taken. */
  create<T extends KubeObject>(kind: Kind, body: T, query: Query = {}): Promise<T | undefined> {
    const change = { method: 'POST', contentType: 'application/json', body } as const;
    return this.objectAt(
      kind,
      listPath(kind, body.metadata?.namespace),
      409,
      { ...query, fieldManager: 'openflow' },
      change,
    );
  }

  /** The object as it is now, unless it is gone or another has its name. It needs only the verb list. */
  async current<T extends KubeObject>(kind: Kind, { metadata }: T): Promise<T | undefined> {
    const found = await this.list<T>(kind, metadata?.namespace, { fieldSelector: `metadata.name=${metadata?.name}` });
    return found.find((each) => each.metadata?.uid === metadata?.uid);
  }

  /** Reads whole lines from the log of a pod's main container. */
  log(pod: Pod, query: Query, onLine: OnLine): Promise<LogOutcome> {
    const own = { ...query, container: mainContainer(pod) };
    return this.logSlots.run(() =>
      this.outcome(pod, (server) => server.lines(`${pathOf('Pod', pod)}/log`, own, onLine)),
    );
  }

  /** Reads a log to its end, however long that takes. */
  streamLog(pod: Pod, query: Query, onLine: OnLine): Promise<LogOutcome> {
    return this.outcome(pod, (server) => server.stream(`${pathOf('Pod', pod)}/log`, query, onLine));
  }

  /** False if the object is gone. The uid makes the server refuse the patch for a successor of the same name. */
  patch(kind: Kind, object: KubeObject, patch: KubeObject & { spec: object }): Promise<boolean> {
    const body = { ...patch, metadata: { ...patch.metadata, uid: object.metadata?.uid } };
    const change = { method: 'PATCH', contentType: 'application/merge-patch+json', body } as const;
    return this.changed(kind, object, change, { fieldManager: 'openflow' });
  }

  /** False if the pod is gone. A successor of the same name is left alone. */
  deletePod(pod: Pod, gracePeriodSeconds?: number): Promise<boolean> {
    const body = { preconditions: { uid: pod.metadata?.uid }, gracePeriodSeconds };
    const change = { method: 'DELETE', contentType: 'application/json', body } as const;
    return this.changed('Pod', pod, change);
  }

  /** False if the Job is gone. It stays until its pods are, and a successor of the same name is left alone. */
  deleteJob(job: KubeObject): Promise<boolean> {
    const body = { preconditions: { uid: job.metadata?.uid }, propagationPolicy: 'Foreground' };
    const change = { method: 'DELETE', contentType: 'application/json', body } as const;
    return this.changed('Job', job, change);
  }

  private async pages<T>(kind: Kind, path: string, query: Query): Promise<T[]> {
    const isObject = (item: unknown): boolean =>
      isPlainObject(item) && isPlainObject(item.metadata) && (kind === 'Event' || isPlainObject(item.spec));
    const all: T[] = [];
    const seen = new Set<string | undefined>();
    let next: string | undefined;
    do {
      seen.add(next);
      const page = await this.json(path, { ...query, continue: next });
      const { items, metadata } = page;
      if (page.kind !== `${kind}List` || !Array.isArray(items) || !items.every(isObject)) {
        throw this.server.garbled(path, `a ${kind}List`);
      }
      all.push(...(items as T[]));
      next = isPlainObject(metadata) && metadata.continue ? String(metadata.continue) : undefined;
      if (next !== undefined && seen.has(next)) throw this.server.garbled(path, 'a list that ends');
    } while (next !== undefined);
    return all;
  }

  /** Undefined if the server answers with the status `none`. */
  private async objectAt<T>(
    kind: Kind,
    path: string,
    none: number,
    query: Query,
    change?: Change,
  ): Promise<T | undefined> {
    try {
      const object = await this.json(path, query, change);
      if (object.kind !== kind || !isPlainObject(object.spec)) throw this.server.garbled(path, `a ${kind}`);
      return object as T;
    } catch (error) {
      if (hasStatus(error, none)) return undefined;
      throw error;
    }
  }

  private async changed(kind: Kind, object: KubeObject, change: Change, query: Query = {}): Promise<boolean> {
    try {
      await this.json(pathOf(kind, object), query, change);
      return true;
    } catch (error) {
      if (hasStatus(error, 404, 409, 422) && !(await this.current(kind, object))) return false;
      throw error;
    }
  }

  private async outcome(pod: Pod, read: (server: Server) => Promise<void>): Promise<LogOutcome> {
    try {
      await this.loggedIn(read);
      return 'read';
    } catch (error) {
      if (!hasStatus(error, 400, 404, 500)) throw error;
      // A node answers with any of these for a pod that it is removing, so the status alone does not tell.
      const now = await this.current('Pod', pod);
      if (!now || now.metadata?.deletionTimestamp) return 'vanished';
      if (error.status === 500) throw error;
      return 'absent';
    }
  }

  private json(path: string, query: Query, change?: Change): Promise<Record<string, unknown>> {
    return this.slots.run(() => this.loggedIn((server) => server.json(path, query, change)));
  }

  /** Credentials expire, so a refused request is sent once more with new ones. Requests refused together share those. */
  private async loggedIn<T>(request: (server: Server) => Promise<T>): Promise<T> {
    const { server } = this;
    try {
      return await request(server);
    } catch (error) {
      if (!hasStatus(error, 401)) throw error;
      if (server === this.server) await (this.newLogin ??= this.logInAgain().finally(() => delete this.newLogin));
      return request(this.server);
    }
  }

  /** It stays with its context, whichever has become the current one. */
  private async logInAgain(): Promise<void> {
    const { props, process } = this;
    const access = await apiAccess({ ...props, context: this.access.context }, { ...props, process, refused: true });
    if (access.url.href === this.access.url.href) this.server = this.serverFor(access);
  }

  private serverFor({ url, options }: ApiAccess): Server {
    const { accessFix, timeoutSeconds, timeoutFlag } = this.props;
    const addressFix = 'Check --kubeconfig and --context, and that the cluster is up.';
    const { signal } = this.process;
    return new Server({
      name: 'the Kubernetes API',
      url,
      options,
      addressFix,
      accessFix,
      timeoutSeconds,
      timeoutFlag,
      signal,
    });
  }
}
