import type { NameRef } from '../../core/kube';
import { isDnsSubdomain } from '../../core/names';
import * as is from '../../core/shape';

/** An Ingress that serves a UI at the root of a host. */
export interface IngressOptions {
  readonly host: string;
  /** @default - the Kubernetes cluster's default class */
  readonly className?: string;
  /** @default - plain HTTP */
  readonly tlsSecret?: NameRef;
  /**
   * Annotations, such as those that ask the controller for a login. The UI has none of its own.
   * @default - none
   */
  readonly annotations?: Readonly<Record<string, string>>;
}

/** A Gateway API `HTTPRoute` that serves a UI at the root of a host. */
export interface RouteOptions {
  readonly host: string;
  readonly gateway: NameRef;
  /** @default - the workload's */
  readonly gatewayNamespace?: string;
  /** @default - every listener of the gateway that admits the route */
  readonly listener?: string;
}

/** Ways to reach a web UI other than `kubectl port-forward` to its pod. */
export interface ExposeOptions {
  /** @default - none */
  readonly ingress?: IngressOptions;
  /** @default - none */
  readonly route?: RouteOptions;
}

export interface UiOptions extends ExposeOptions {
  /**
   * `spark.ui.enabled`
   * @default true
   */
  readonly enabled?: boolean;
  /**
   * `spark.ui.port`
   * @default 4040
   */
  readonly port?: number;
  /**
   * A Service, `<name>-ui`, that follows the workload from run to run.
   * @default - only with `ingress` or `route`
   */
  readonly service?: boolean;
}

const host = is.matching(
  'a host name alone, such as spark.example.com',
  (value) => is.isText(value) && isDnsSubdomain(value.replace(/^\*\./, '')),
);

export const EXPOSE_OPTIONS: is.Shape<ExposeOptions> = {
  ingress: is.struct<IngressOptions>(
    { host, className: is.word, tlsSecret: is.nameRef, annotations: is.mapOf(is.text) },
    'host',
  ),
  route: is.struct<RouteOptions>(
    { host, gateway: is.nameRef, gatewayNamespace: is.word, listener: is.word },
    'host',
    'gateway',
  ),
};

export const UI_OPTIONS = is.struct<UiOptions>({
  ...EXPOSE_OPTIONS,
  enabled: is.flag,
  port: is.port,
  service: is.flag,
});
