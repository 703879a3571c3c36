import type { Duration } from 'cdk8s';
import { leaderService } from '../../cluster/exposure';
import type { PodDraft } from '../../core/pod/pod-draft';
import { secondsOf } from '../../core/kubernetes/quantity';
import * as is from '../../core/props/validators';
import type { SparkBuild } from '../build-context';

/** What every workload that runs for ever takes. */
export interface ContinuousOptions {
  /**
   * The time that the driver has to stop after SIGTERM.
   * @default Duration.seconds(60)
   */
  readonly gracePeriod?: Duration;
  /**
   * Stops it, and keeps everything else in place.
   * @default false
   */
  readonly suspend?: boolean;
}

export const CONTINUOUS_OPTIONS: is.Shape<ContinuousOptions> = { gracePeriod: is.timeLimit, suspend: is.boolean };

export function setGracePeriod(driver: PodDraft, { gracePeriod }: ContinuousOptions, extraSeconds = 0): void {
  const seconds = gracePeriod ? secondsOf(gracePeriod) : (driver.spec.terminationGracePeriodSeconds ?? 60);
  driver.spec.terminationGracePeriodSeconds = seconds + extraSeconds;
}

/** Makes the driver a server: a port, a Service for it, and readiness once it listens. */
export function serve(
  build: SparkBuild,
  driver: PodDraft,
  id: string,
  service: string,
  [name, port]: [string, number],
): void {
  (driver.container.ports ??= []).push({ name, containerPort: port, protocol: 'TCP' });
  driver.container.readinessProbe ??= { tcpSocket: { port }, periodSeconds: 5 };
  build.objects.set(id, leaderService(build.name, { name: service }, [[name, port]]));
}

/** `host:port` of a Service, for a client in any namespace where its own is known. */
export function addressOf(service: string, namespace: string | undefined, port: number): string {
  return `${namespace === undefined ? service : `${service}.${namespace}.svc`}:${port}`;
}
