import type { Report } from '../core/findings/finding';
import { type Container, type PodTemplate } from '../core/kubernetes/types';
import { mergeInto } from '../core/pod/merge';
import type { PodDraft } from '../core/pod/pod-draft';
import { amountOf } from '../core/kubernetes/quantity';
import { K8S, type SparkConf, type SparkRole } from './conf/spark-conf';
import { parseMillis } from './conf/units';
import { isMadeBySpark, putVolume, takeVolumes, type LayeredVolume } from './conf/volume-properties';
import { OVERWRITTEN_BY_SPARK } from './rules';
import { containerResources } from './sizing';

const GRACE_PERIOD = `${K8S}.executor.terminationGracePeriodSeconds`;
const SPARK_LABELS = /^spark-(app-selector|app-name|version|role|exec-id|exec-resourceprofile-id)$/;

export function mainContainerOf({ spec }: PodTemplate, name: string): Container | undefined {
  return spec.containers.find((container) => container.name === name);
}

export function applyGracePeriod(conf: SparkConf, executor: PodDraft): void {
  const millis = parseMillis(conf.take(GRACE_PERIOD) ?? '', 1000);
  if (millis !== undefined) executor.spec.terminationGracePeriodSeconds = Math.ceil(millis / 1000);
}

/** The pod as a template for Spark, without the parts that Spark adds itself from `conf`. */
export function toSparkTemplate(
  pod: PodDraft,
  role: SparkRole,
  conf: SparkConf,
  volumes: readonly LayeredVolume[],
): PodTemplate {
  const template = pod.toTemplate();
  const container = mainContainerOf(template, pod.container.name) as Container;
  const bySpark = volumes.filter(isMadeBySpark);
  const inTemplate = ({ name }: { name: string }): boolean => !bySpark.some((volume) => volume.name === name);
  for (const volume of bySpark) putVolume(conf, volume);
  template.spec.volumes = template.spec.volumes?.filter(inTemplate);
  container.volumeMounts = container.volumeMounts?.filter(inTemplate);
  // Left in, the CPU limit and the devices would leak into the executors of other resource profiles.
  const limits = container.resources?.limits ?? {};
  for (const [resource, amount] of Object.entries(containerResources(conf, role).limits ?? {})) {
    if (resource !== 'memory' && amountOf(resource, limits[resource]) === amountOf(resource, amount))
      delete limits[resource];
  }
  return template;
}

/** Tells Spark those things about its template that it would otherwise replace with its own defaults. */
export function describeTemplate({ spec }: PodTemplate, role: SparkRole, mainName: string, conf: SparkConf): void {
  conf.set(`${K8S}.${role}.podTemplateContainerName`, mainName);
  if (spec.serviceAccountName) conf.set(`${K8S}.authenticate.${role}.serviceAccountName`, spec.serviceAccountName);
  if (role === 'driver') return;
  if (spec.terminationGracePeriodSeconds !== undefined)
    conf.set(GRACE_PERIOD, `${spec.terminationGracePeriodSeconds}s`);
  // Before Spark 4.0, an executor counts as running while any of its containers does.
  if (spec.containers.length > 1) conf.setDefault(`${K8S}.executor.checkAllContainers`, true);
}

/** JSON, which Spark reads too: it has one spelling of each value, where YAML readers disagree. */
export function toTemplateFile(template: PodTemplate): string {
  const text = JSON.stringify({ apiVersion: 'v1', kind: 'Pod', ...template }, undefined, 2);
  return `${text.replace(/[\u007f-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`)}\n`;
}

export function fromTemplateFile(file: string): PodTemplate {
  const { metadata, spec } = JSON.parse(file) as PodTemplate;
  return { metadata, spec };
}

/** The pod that Spark will make of a template. Reports whatever the template sets in vain. */
export function asSparkMakesIt(file: string, role: SparkRole, conf: SparkConf, report: Report): PodTemplate {
  const pod = fromTemplateFile(file);
  const { metadata, spec } = pod;
  const container = mainContainerOf(pod, conf.text(`${K8S}.${role}.podTemplateContainerName`) ?? '');
  const overwritten = (field: string, prop: string): void =>
    report(OVERWRITTEN_BY_SPARK, `The ${role}'s template sets ${field}, which Spark replaces.`, prop);
  if (!container) {
    overwritten("the name of Spark's container", 'Set podTemplateContainerName.');
    return pod;
  }
  const own = {
    image: conf.text(`${K8S}.${role}.container.image`),
    imagePullPolicy: conf.text(`${K8S}.container.image.pullPolicy`),
    resources: containerResources(conf, role),
  };
  for (const field of ['image', 'imagePullPolicy'] as const) {
    if ((container[field] ?? own[field]) !== own[field]) overwritten(field, `Set the prop ${field}.`);
  }
  for (const kind of ['requests', 'limits'] as const) {
    for (const [resource, amount] of Object.entries(own.resources[kind] ?? {})) {
      const given = container.resources?.[kind]?.[resource] ?? amount;
      if (amountOf(resource, given) === amountOf(resource, amount)) continue;
      overwritten(
        `resources.${kind}.${resource}`,
        'Size it with cores, cpuRequest, cpuLimit, memory, memoryOverhead and resources.',
      );
    }
  }
  for (const key of Object.keys(metadata?.labels ?? {}))
    if (SPARK_LABELS.test(key)) overwritten(`the label ${key}`, 'Use another key.');
  if ((spec.restartPolicy ?? 'Never') !== 'Never') overwritten('restartPolicy', 'Remove it.');
  if (role === 'executor') {
    if (spec.hostname !== undefined) overwritten('hostname', 'Remove it.');
    if (container.args?.length) overwritten("args, before the word 'executor'", 'Put them at the end of command.');
    if (container.lifecycle && conf.flag('spark.decommission.enabled'))
      overwritten('lifecycle', 'Use decommission.script.');
  }

  mergeInto(container, own);
  for (const { name, mount } of takeVolumes(conf, role, report)) {
    (spec.volumes ??= []).push({ name, ...mount.source });
    (container.volumeMounts ??= []).push({ name, mountPath: mount.path, ...mount.options });
  }
  return pod;
}
