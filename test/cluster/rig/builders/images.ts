import { join } from 'node:path';
import { images, type FlinkLine, type SparkLine } from '../versions';
import { cached } from './cache';
import { baseLayer, flinkContractLayer, flinkLayer, pauseLayer, sparkContractLayer, sparkLayer } from './layers';
import { writeOciArchive, type ImageConfig } from './oci-archive';

export interface Image {
  readonly reference: string;
  /** The word after `@needs` that calls for it. */
  readonly need: string;
  /** Lowest first. */
  readonly layers: readonly (() => Promise<string>)[];
  readonly config: ImageConfig;
}

const PATH = '/opt/java/openjdk/bin:/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin';
const JAVA_HOME = 'JAVA_HOME=/opt/java/openjdk';
// The official images also have a UTF-8 locale. Without one, Java garbles non-ASCII arguments.
const LOCALE = ['LANG=C.UTF-8', 'LC_ALL=C.UTF-8'];

const spark = (line: SparkLine, reference: string): Image => ({
  reference,
  need: `spark-${line}`,
  layers: [baseLayer, () => sparkLayer(line), sparkContractLayer],
  config: {
    Entrypoint: ['/opt/entrypoint.sh'],
    User: 'spark',
    WorkingDir: '/opt/spark/work-dir',
    Env: [`PATH=${PATH}`, JAVA_HOME, 'SPARK_HOME=/opt/spark', ...LOCALE],
  },
});

const flink = (line: FlinkLine, reference: string): Image => ({
  reference,
  need: `flink-${line}`,
  layers: [baseLayer, () => flinkLayer(line), flinkContractLayer],
  config: {
    Entrypoint: ['/docker-entrypoint.sh'],
    User: 'flink',
    WorkingDir: '/opt/flink',
    Env: [`PATH=/opt/flink/bin:${PATH}`, JAVA_HOME, 'FLINK_HOME=/opt/flink', ...LOCALE],
  },
});

export const IMAGES: readonly Image[] = [
  {
    reference: images.pause,
    need: 'node',
    layers: [pauseLayer],
    config: { Entrypoint: ['/busybox', 'sleep', '2147483647'], User: '65535:65535' },
  },
  spark('4.3', images.spark43),
  spark('4.1', images.spark41),
  spark('3.5', images.spark35),
  flink('2', images.flink2),
  flink('1.20', images.flink120),
];

/** Returns the path of the image's OCI archive. */
export async function buildImage({ reference, layers, config }: Image): Promise<string> {
  const layerFiles: string[] = [];
  for (const layer of layers) layerFiles.push(await layer());

  const name = `image-${reference.replace(/.*\//, '').replace(':', '-')}`;
  const folder = await cached(name, [reference, config, layerFiles], (output) =>
    writeOciArchive(join(output, 'image.tar'), reference, config, layerFiles),
  );
  return join(folder, 'image.tar');
}
