import { mkdirSync, mkdtempSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import type { DataFiles } from './builders/data';
import type { Cgroup } from './cluster/cgroups';
import { SCRATCH_DIR } from './paths';
import type { FlinkLine, SparkLine } from './versions';

/** What the runner tells the suites, as JSON in an environment variable. */
export interface Context {
  readonly kubeconfig: string;
  readonly apiServerUrl: string;
  /** Absent on a cluster that the rig did not start. */
  readonly auditLog?: string;
  /** Absent unless the rig started a node. */
  readonly nodeCgroup?: Cgroup;
  readonly programs: Readonly<Record<string, string>>;
  readonly sparkHomes: Partial<Record<SparkLine, string>>;
  readonly flinkHomes: Partial<Record<FlinkLine, string>>;
  readonly airflowPython?: string;
  readonly data?: DataFiles;
}

export const CONTEXT_VARIABLE = 'OPENFLOW_TEST_CONTEXT';

export function context(): Context {
  const json = process.env[CONTEXT_VARIABLE];
  if (!json) throw new Error('There is no test cluster. Run this suite with `npm run test:cluster -- NAME`.');
  return JSON.parse(json) as Context;
}

export function kubeconfigPath(): string {
  return context().kubeconfig;
}

export function apiServerUrl(): string {
  return context().apiServerUrl;
}

export function programPath(name: string): string {
  const path = context().programs[name];
  if (!path) throw new Error(`The program ${name} was not built. Add the need that brings it to the suite's @needs.`);
  return path;
}

/** A value for PATH: the built programs, then the machine's own. */
export function programsPath(programs = context().programs): string {
  const folders = [...Object.values(programs).map(dirname), ...(process.env.PATH ?? '').split(delimiter)];
  return [...new Set(folders)].join(delimiter);
}

/** The unpacked distribution that the image of the same version holds. It is cached: do not write to it. */
export function sparkHome(line: SparkLine): string {
  const path = context().sparkHomes[line];
  if (!path) throw new Error(`Spark ${line} was not unpacked. Add spark-${line} to the suite's @needs.`);
  return path;
}

/** As `sparkHome`, for Flink. */
export function flinkHome(line: FlinkLine): string {
  const path = context().flinkHomes[line];
  if (!path) throw new Error(`Flink ${line} was not unpacked. Add flink-${line} to the suite's @needs.`);
  return path;
}

/** The interpreter of a virtual environment that has Airflow. It is cached: install nothing into it. */
export function airflowPython(): string {
  const path = context().airflowPython;
  if (!path) throw new Error("Airflow was not installed. Add airflow to the suite's @needs.");
  return path;
}

/** The data servers' jars, a Maven repository and wheels. They are cached: do not write to them. */
export function dataFiles(): DataFiles {
  const { data } = context();
  if (!data) throw new Error("The data servers and packages were not fetched. Add data to the suite's @needs.");
  return data;
}

/** A new, empty folder on each call. It is kept until the next cluster starts. */
export function scratchDir(name: string): string {
  mkdirSync(SCRATCH_DIR, { recursive: true });
  return mkdtempSync(join(SCRATCH_DIR, `${name}-`));
}
