import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from '../command';
import { SUITES_DIR } from '../paths';
import { interruption } from '../runner/interruption';
import { cached } from './cache';

export const AIRFLOW_NEED = 'airflow';
/** The one for which the requirements were resolved. */
export const AIRFLOW_PYTHON = 'python3.11';

const REQUIREMENTS = join(SUITES_DIR, 'programs/airflow/requirements.txt');

/**
 * Returns the interpreter of a virtual environment that has Airflow. Start Airflow with `-m airflow`: the scripts
 * in bin/ name the folder that the environment was built in, which the cache renames.
 */
export async function buildAirflow(): Promise<string> {
  const inputs = [process.platform, process.arch, AIRFLOW_PYTHON, readFileSync(REQUIREMENTS, 'utf8')];
  const environment = await cached('airflow', inputs, async (folder) => {
    await run(AIRFLOW_PYTHON, ['-m', 'venv', folder], { signal: interruption });
    const install = ['-m', 'pip', 'install', '--no-deps', `--requirement=${REQUIREMENTS}`];
    await run(join(folder, 'bin/python'), install, { signal: interruption });
  });
  return join(environment, 'bin/python');
}
