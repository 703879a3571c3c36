import * as is from '../../core/props/validators';
import { ROLE_OPTIONS, type RoleOptions } from './role';

/** The driver's headless Service (`spark.kubernetes.driver.service.*`). */
export interface DriverServiceOptions {
  /** @default - none */
  readonly labels?: Readonly<Record<string, string>>;
  /** @default - none */
  readonly annotations?: Readonly<Record<string, string>>;
  /**
   * With `IPv6`, executors reach the driver through this Service.
   * @default - those of the Kubernetes cluster
   */
  readonly ipFamilies?: readonly ('IPv4' | 'IPv6')[];
  /** @default 'SingleStack' */
  readonly ipFamilyPolicy?: 'SingleStack' | 'PreferDualStack' | 'RequireDualStack';
}

export interface DriverOptions extends RoleOptions {
  /**
   * A headless Service with the workload's name; `{}` asks for a plain one.
   * @default - only a `DriverPod` has one, since executors reach the driver by its address
   */
  readonly service?: DriverServiceOptions;
}

export const DRIVER_OPTIONS = is.struct<DriverOptions>({
  ...ROLE_OPTIONS,
  service: is.struct<DriverServiceOptions>({
    labels: is.mapOf(is.string),
    annotations: is.mapOf(is.string),
    ipFamilies: is.arrayOf(is.oneOf(['IPv4', 'IPv6'])),
    ipFamilyPolicy: is.oneOf(['SingleStack', 'PreferDualStack', 'RequireDualStack']),
  }),
});
