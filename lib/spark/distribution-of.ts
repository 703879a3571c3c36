import { Distribution } from '../core/props/distribution';
import { sparkKey } from './conf/openflow-names';
import { K8S } from './conf/spark-conf';
import { resolvedIfRefused, type ResolveText } from './conf/validate';
import type { Layer } from './props/spark-options';

/** Found ahead of the properties, because its version and prefix decide how they are read. */
export function distributionOf(layers: readonly Layer[], resolve: ResolveText): Distribution {
  const images = layers.map(imageOf);
  const imageAt = images.findLastIndex((image) => image !== undefined);
  const image = images[imageAt];
  const fromImage = Distribution.fromSparkImage(
    image ? resolvedIfRefused(`${K8S}.container.image`, image, resolve) : '',
  );
  const givenAt = layers.findLastIndex((layer) => layer.distribution);
  const given = layers[givenAt]?.distribution;
  if (!given) return fromImage;
  if (imageAt <= givenAt) return Distribution.spark({ ...given._options, version: given.version ?? fromImage.version });
  // A workload's own image keeps its cluster's layout, but neither its jars nor a version that its name contradicts.
  const { home, entrypoint, workDir, uid, gid, propertyPrefix } = given;
  const version = fromImage.version ?? given.version;
  return Distribution.spark({ version, home, entrypoint, workDir, uid, gid, propertyPrefix });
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
