import { exposure, leaderService } from '../../cluster/exposure';
import { unlessEmpty } from '../../core/util/json';
import { Lifetime } from '../../core/model/types';
import { CONFLICTING_SETTINGS } from '../../core/findings/rules';
import { narrowest, type SparkBuild } from '../build-context';
import { K8S, textMap } from '../conf/spark-conf';
import { SHARED_RUN_IDENTITY } from '../rules';
import { driverPorts } from './driver-command';

/** Adds the driver's headless Service if it is wanted. Returns its host name if executors must use it. */
export function addDriverService(build: SparkBuild, always: boolean): string | undefined {
  const { conf, layers, launch, name, namespace, objects, report } = build;
  const prefix = `${K8S}.driver.service`;
  const labels = unlessEmpty(textMap(conf.takeUnder(`${prefix}.label.`)));
  const annotations = unlessEmpty(textMap(conf.takeUnder(`${prefix}.annotation.`)));
  const ipFamilies = conf.take(`${prefix}.ipFamilies`)?.split(',');
  const ipFamilyPolicy = conf.take(`${prefix}.ipFamilyPolicy`);
  const asked =
    narrowest(layers, (layer) => layer.driver?.service) ?? labels ?? annotations ?? ipFamilies ?? ipFamilyPolicy;
  if (!always && !asked) return undefined;
  if (ipFamilies?.length === 2 && (ipFamilyPolicy ?? 'SingleStack') === 'SingleStack') {
    const cause = "The driver's Service has two IP families and the policy SingleStack.";
    report(CONFLICTING_SETTINGS, cause, 'Set ipFamilyPolicy to PreferDualStack or RequireDualStack.');
  }

  // Executors connect as soon as they start, and headless DNS lists only ready pods unless told otherwise.
  const spec = { clusterIP: 'None', publishNotReadyAddresses: true, ipFamilies, ipFamilyPolicy };
  objects.set('Service', leaderService(name, { name, labels, annotations }, driverPorts(build), spec));
  // Spark refuses a bare IPv6 address as its host name.
  if (!ipFamilies?.includes('IPv6')) return undefined;
  if (launch.by === 'controller' && launch.controller.lifetime === Lifetime.SCHEDULED) {
    const cause = 'With IPv6, executors find their driver through a Service that all scheduled runs share.';
    report(SHARED_RUN_IDENTITY, cause, 'Keep runs from overlapping, and acknowledge this.');
  }
  return `${name}.${namespace ?? '$(OPENFLOW_POD_NAMESPACE)'}.svc`;
}

export function addUi({ conf, layers, name, objects, report }: SparkBuild): void {
  const ingress = narrowest(layers, (layer) => layer.ui?.ingress);
  const route = narrowest(layers, (layer) => layer.ui?.route);
  const service = narrowest(layers, (layer) => layer.ui?.service);
  if (!service && !ingress && !route) return;
  const port = conf.flag('spark.ui.enabled') ? conf.number('spark.ui.port') : 0;
  if (!port || service === false) {
    const cause = 'The UI is to be exposed, but it is off, on a random port, or without its Service.';
    return report(
      CONFLICTING_SETTINGS,
      cause,
      'Remove ui.ingress, ui.route and ui.service, or the setting that contradicts them.',
    );
  }
  objects.set('UiService', leaderService(name, { name: `${name}-ui` }, [['spark-ui', port]]));
  for (const [id, manifest] of exposure(`${name}-ui`, port, { ingress, route })) objects.set(id, manifest);
}
