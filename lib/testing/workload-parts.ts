import { posix } from 'node:path';
import type { IConstruct } from 'constructs';
import { readMountedFile } from '../core/workload/file-store';
import type { RenderedWorkload } from '../core/synthesis/inspection';
import { canonical, sortedEntries } from '../core/util/json';
import type { Manifest, PodTemplate } from '../core/kubernetes/types';
import { PodRole } from '../core/model/types';
import { Workload } from '../core/workload/workload';
import { readValidApp } from './validate';

const TEMPLATE_PATH = 'spark.kubernetes.executor.podTemplateFile';

/** The driver's pod, after every mixin and patch. Throws if the app would not synthesize. */
export function driverPodOf(workload: IConstruct): PodTemplate {
  return podOf(read(workload), PodRole.LEADER) ?? lacks(workload, 'driver');
}

/**
 * The template with the resources and volumes that Spark adds from the properties, but without what Spark
 * knows only at run time, such as the executor's id. Throws if the app would not synthesize.
 */
export function executorPodOf(workload: IConstruct): PodTemplate {
  return podOf(read(workload), PodRole.WORKER) ?? lacks(workload, 'executors');
}

/** The executors' pod template, parsed from the file that the driver reads. Throws if the app would not synthesize. */
export function executorTemplateOf(workload: IConstruct): PodTemplate {
  const rendered = read(workload);
  const path = rendered.conf.get(TEMPLATE_PATH) ?? lacks(workload, 'executors');
  const driver = podOf(rendered, PodRole.LEADER);
  const stored = rendered.files?.data as Record<string, string> | undefined;
  // A driver that someone else declares mounts the ConfigMap whole.
  const text = (driver && readMountedFile(driver, rendered.files, path)) ?? stored?.[posix.basename(path)];
  const { metadata, spec } = JSON.parse(text ?? lacks(workload, `file at ${path}`)) as PodTemplate;
  return { metadata, spec };
}

/**
 * The properties in force, by their `spark.*` keys: the driver's file, and over it the `--conf` arguments.
 * Throws if the app would not synthesize.
 */
export function propertiesOf(workload: IConstruct): Record<string, string> {
  return Object.fromEntries(sortedEntries(read(workload).conf));
}

function read(construct: IConstruct): RenderedWorkload & { readonly files?: Manifest } {
  // An ExecutorTemplate that stands alone holds its workload as a child.
  const workload = [construct, construct.node.tryFindChild('Default')].find(Workload.isWorkload);
  if (!workload) {
    throw new Error(
      `${construct.node.path || 'The app'} is not a workload. ` +
        'Give a job, a driver, or an ExecutorTemplate that no workload shares.',
    );
  }
  const { workload: rendered, objects } = readValidApp(workload, () => workload._render());
  return { ...(rendered ?? lacks(workload, 'pods')), files: objects.get('Files') };
}

/** A copy, so that a test cannot change what is synthesized. */
function podOf({ pods }: RenderedWorkload, role: PodRole): PodTemplate | undefined {
  return canonical(pods.find((pod) => pod.role === role)?.template);
}

function lacks(workload: IConstruct, part: string): never {
  throw new Error(`${workload.node.path} has no ${part}.`);
}
