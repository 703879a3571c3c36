import { join } from 'node:path';
import { api, unlessGone } from './api';
import { Container, now } from './container';
import type { ProcessOptions } from './launch';
import { withoutRoots } from './paths';

let addresses = 0;

/** All of 127.0.0.0/8 is loopback, so each pod can have the same ports. */
function nextAddress(): string {
  const index = addresses++;
  return `127.${1 + (process.pid % 250)}.${Math.floor(index / 250)}.${1 + (index % 250)}`;
}

/** A pod's containers, from their start to the status that they leave. */
export class Pod {
  readonly address = nextAddress();
  readonly name: string;
  readonly containers: Container[];
  readonly ended: Promise<void>;
  private readonly init: Container[];
  private readonly startTime = now();
  private isInitialized = false;
  private hasEnded = false;
  private written = '';

  constructor(object, folder: string, options: ProcessOptions) {
    const { metadata, spec } = withoutRoots(object, folder);
    const own = join(folder, `${metadata.name}-${metadata.uid.slice(0, 4)}`);
    this.name = metadata.name;
    this.init = (spec.initContainers ?? []).map((each) => new Container(each, own, options));
    this.containers = spec.containers.map((each) => new Container(each, own, options));
    for (const each of this.init.length > 0 ? this.all : []) each.state = { waiting: { reason: 'PodInitializing' } };
    this.ended = this.run({ metadata, spec, status: { podIP: this.address, hostIP: '127.0.0.1' } });
  }

  get all(): Container[] {
    return [...this.init, ...this.containers];
  }

  private async run(pod): Promise<void> {
    const { restartPolicy } = pod.spec;
    const sidecars: Promise<void>[] = [];
    let isFine = true;
    for (const container of this.init) {
      if (container.spec.restartPolicy === 'Always') sidecars.push(container.run(pod, 'Always'));
      else {
        await container.run(pod, restartPolicy === 'Never' ? 'Never' : 'OnFailure');
        isFine = container.state.terminated.exitCode === 0;
        if (!isFine) break;
      }
    }
    this.isInitialized = isFine;
    if (isFine) await Promise.all(this.containers.map((container) => container.run(pod, restartPolicy)));
    this.stop(pod.spec.terminationGracePeriodSeconds);
    await Promise.all(sidecars);
    this.hasEnded = true;
  }

  stop(graceSeconds: number): void {
    for (const container of this.all) container.stop(graceSeconds);
  }

  /** Acts on the pod's object as it is now, and writes its status. */
  async sync({ metadata: { namespace, name, uid, deletionTimestamp, deletionGracePeriodSeconds } }): Promise<void> {
    if (deletionTimestamp) this.stop(deletionGracePeriodSeconds);
    await Promise.all(this.all.map((container) => container.probe(this.address)));
    const [path, status, hasEnded] = [`namespaces/${namespace}/pods/${name}`, this.status(), this.hasEnded];
    if (JSON.stringify(status) !== this.written) {
      await api(`${path}/status`, { metadata: { uid }, status }, 'PATCH').catch(unlessGone);
      this.written = JSON.stringify(status);
    }
    if (deletionTimestamp && hasEnded) {
      await api(path, { gracePeriodSeconds: 0, preconditions: { uid } }, 'DELETE').catch(unlessGone);
    }
  }

  private status() {
    const { containers, hasEnded } = this;
    const succeeded = containers.every(({ state }) => state.terminated?.exitCode === 0);
    const started = containers.every(({ logs }) => logs.length > 0);
    const isReady = containers.every((container) => container.isReady);
    const conditions = {
      PodScheduled: true,
      Initialized: this.isInitialized,
      ContainersReady: isReady,
      Ready: isReady,
    };
    return {
      phase: hasEnded ? (succeeded ? 'Succeeded' : 'Failed') : started ? 'Running' : 'Pending',
      startTime: this.startTime,
      hostIP: '127.0.0.1',
      podIP: this.address,
      podIPs: [{ ip: this.address }],
      conditions: Object.entries(conditions).map(([type, holds]) => ({
        type,
        status: holds ? 'True' : 'False',
        lastTransitionTime: this.startTime,
      })),
      initContainerStatuses: this.init.map(statusOf),
      containerStatuses: containers.map(statusOf),
    };
  }
}

function statusOf({ spec: { name, image }, state, lastState, isReady, logs }: Container) {
  return {
    name,
    image,
    imageID: '',
    ...(logs.length > 0 && { containerID: `process://${name}-${logs.length}` }),
    ready: isReady,
    started: Boolean(state.running),
    restartCount: Math.max(logs.length - 1, 0),
    state,
    lastState,
  };
}
