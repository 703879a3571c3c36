import { mergeInto } from '../../core/pod/merge';
import { amountOf, cpuQuantity } from '../../core/kubernetes/quantity';
import { INVALID_PROP, INVALID_PROPERTY } from '../../core/findings/rules';
import type { SparkBuild } from '../build-context';
import { K8S, type SparkConf, type SparkRole } from '../conf/spark-conf';
import { isImage } from '../conf/validate';
import { containerResources, deviceNames } from '../sizing';

/** The driver's sizes that only its pod needs. */
const DRIVER_POD_SIZES = [
  ...['request.cores', 'limit.cores', 'container.image'].map((key) => `${K8S}.driver.${key}`),
  ...['memoryOverhead', 'memoryOverheadFactor', 'minMemoryOverhead'].map((key) => `spark.driver.${key}`),
];

/** Gives Spark's container its image and size, and the pod its pull secrets and ServiceAccount. */
export function shapeContainers(build: SparkBuild, needsCpuLimits: boolean): void {
  const { conf, pods, launch } = build;
  const pullSecrets = conf.list(`${K8S}.container.image.pullSecrets`).map((name) => ({ name }));
  const [ofDriver, ofExecutor] = ['driver', 'executor'].map((role) =>
    conf.take(`${K8S}.authenticate.${role}.serviceAccountName`),
  );
  conf.take(`${K8S}.container.image.pullSecrets`);

  for (const [role, pod] of pods) {
    const hasLimit = pod.container.resources?.limits?.cpu !== undefined;
    if (needsCpuLimits && !hasLimit) conf.setDefault(`${K8S}.${role}.limit.cores`, cpuLimitOf(conf, role));
    checkDevices(build, role);
    mergeInto(pod.container, {
      image: imageOf(build, role),
      imagePullPolicy: conf.text(`${K8S}.container.image.pullPolicy`),
      resources: containerResources(conf, role),
    });
    mergeInto(pod.spec, {
      imagePullSecrets: pullSecrets.length > 0 ? pullSecrets : undefined,
      // Executors keep the driver's cloud identity, as under spark-submit.
      serviceAccountName: role === 'driver' ? ofDriver : (ofExecutor ?? pod.spec.serviceAccountName ?? ofDriver),
    });
    if (pod.spec.serviceAccountName) delete pod.spec.serviceAccount;
    pod.writablePaths.push('/tmp');
  }
  if (pods.has('driver') && launch.by !== 'spark-submit') for (const key of DRIVER_POD_SIZES) conf.take(key);
}

function cpuLimitOf(conf: SparkConf, role: SparkRole): string {
  const wanted = [`spark.${role}.cores`, `${K8S}.${role}.request.cores`].map((key) => amountOf('cpu', conf.text(key)));
  return cpuQuantity(Math.max(...wanted) / 1000);
}

function imageOf({ conf, distribution, report }: SparkBuild, role: SparkRole): string | undefined {
  const key = `${K8S}.${role}.container.image`;
  const image = conf.given(key)?.replaceAll('{{SPARK_VERSION}}', distribution.version ?? '$&');
  if (image === undefined) {
    report(INVALID_PROP, 'image is missing.', "Set it here or on the cluster, for example to 'apache/spark:4.1.2'.");
  } else if (!isImage(image)) {
    const fix = image.includes('{{SPARK_VERSION}}')
      ? 'Give a distribution with a version.'
      : 'Write it as registry/name:tag.';
    report(INVALID_PROPERTY, `${conf.placeOf(key)} is ${JSON.stringify(image)}, which cannot name an image.`, fix);
  } else {
    conf.set(key, image);
  }
  return image;
}

function checkDevices({ conf, report }: SparkBuild, role: SparkRole): void {
  for (const name of deviceNames(conf, role)) {
    const prefix = `spark.${role}.resource.${name}`;
    if (!/^\d+$/.test(conf.given(`${prefix}.amount`) ?? '')) {
      report(INVALID_PROPERTY, `${prefix}.amount is not a whole number.`, 'Set it to the devices that each pod gets.');
    }
    if (!conf.given(`${prefix}.vendor`)) {
      report(
        INVALID_PROPERTY,
        `${prefix}.vendor is missing.`,
        "Set it to the device plugin's domain, such as nvidia.com.",
      );
    }
  }
}
