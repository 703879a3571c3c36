import type { Plan } from '../runner/plan';
import type { FlinkLine, SparkLine } from '../versions';
import { buildAirflow } from './airflow';
import { buildData, type DataFiles } from './data';
import { buildFlinkHome } from './flink-distribution';
import { buildImage } from './images';
import { buildProgram } from './programs';
import { buildSparkHome } from './spark-distribution';

/** Paths in the cache. */
export interface Artifacts {
  /** By name. */
  readonly programs: Record<string, string>;
  /** OCI archives, by image reference. */
  readonly images: Record<string, string>;
  readonly sparkHomes: Partial<Record<SparkLine, string>>;
  readonly flinkHomes: Partial<Record<FlinkLine, string>>;
  readonly airflowPython?: string;
  readonly data?: DataFiles;
}

/** Builds what the cache lacks, one thing at a time: Go already uses every core. */
export async function buildAll(plan: Plan): Promise<Artifacts> {
  const artifacts: Artifacts = { programs: {}, images: {}, sparkHomes: {}, flinkHomes: {} };
  for (const program of plan.programs) artifacts.programs[program.name] = await buildProgram(program);
  for (const line of plan.sparkLines) artifacts.sparkHomes[line] = await buildSparkHome(line);
  for (const line of plan.flinkLines) artifacts.flinkHomes[line] = await buildFlinkHome(line);
  for (const image of plan.images) artifacts.images[image.reference] = await buildImage(image);
  return {
    ...artifacts,
    ...(plan.airflow && { airflowPython: await buildAirflow() }),
    ...(plan.data && { data: await buildData() }),
  };
}
