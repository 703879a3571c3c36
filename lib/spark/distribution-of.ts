import type { Distribution } from '../core/props/distribution';
import { sparkKey } from './conf/openflow-names';
import { K8S } from './conf/spark-conf';
import { resolvedIfRefused, type ResolveText } from './conf/validate';
import { distributionByName, type PresetsByName } from './image-presets';
import type { Layer } from './props/spark-options';

/** Found ahead of the properties, because its version and prefix decide how they are read. */
export function distributionOf(layers: readonly Layer[], resolve: ResolveText, presets: PresetsByName): Distribution {
  const images = layers.map(imageOf);
  const imageAt = images.findLastIndex((image) => image !== undefined);
  const image = images[imageAt];
  const givenAt = layers.findLastIndex((layer) => layer.distribution);
  const given = layers[givenAt]?.distribution;
  // An image that the user has described could run, so it is not held to a version that only a preset reads.
  const byName = given && given._namesUser === undefined && presets !== 'all' ? 'none' : presets;
  const named = distributionByName(image ? resolvedIfRefused(`${K8S}.container.image`, image, resolve) : '', byName);
  if (!given) return named;
  if (imageAt <= givenAt) return given._with({ version: given.version ?? named.version });
  // A workload's own image keeps its cluster's layout, but neither its jars nor a version that its name contradicts.
  const contents = { baked: undefined, javaVersion: undefined, scalaVersion: undefined, hadoopVersion: undefined };
  return given._with({ ...contents, version: named.version ?? given.version });
}

export function imageOf({ conf, addedConf, image, driver, executors }: Layer): string | undefined {
  const raw = [...Object.entries(conf ?? {}), ...(addedConf ?? [])];
  const rawValue = (key: string): unknown => raw.find(([each]) => sparkKey(each, 'spark') === `${K8S}.${key}`)?.[1];
  const candidates = [
    driver?.image ?? rawValue('driver.container.image'),
    executors?.image ?? rawValue('executor.container.image'),
    image ?? rawValue('container.image'),
  ];
  return candidates.find((candidate) => typeof candidate === 'string');
}
