import { homedir } from 'node:os';
import { join, resolve } from 'node:path';

export const SUITES_DIR = resolve(__dirname, '..');
export const CHECKOUT_DIR = resolve(SUITES_DIR, '../..');
export const CACHE_DIR = resolve(process.env.OPENFLOW_TEST_CACHE || join(homedir(), '.cache/cdk8s-openflow'));

/** A folder of executables to use instead of building those of the same names. */
export const PREBUILT_DIR = process.env.OPENFLOW_TEST_PROGRAMS && resolve(process.env.OPENFLOW_TEST_PROGRAMS);

/** The state of the running cluster. It stays after a run, for its logs, until the next one starts. */
export const RUN_DIR = join(CACHE_DIR, 'run');
export const LOGS_DIR = join(RUN_DIR, 'logs');
export const AUDIT_LOG = join(LOGS_DIR, 'audit.log');
export const KUBECONFIG = join(RUN_DIR, 'kubeconfig');
export const SCRATCH_DIR = join(RUN_DIR, 'scratch');

/** Outside RUN_DIR, and emptied but never removed, so that a kind node can keep it mounted. */
export const VOLUMES_DIR = join(CACHE_DIR, 'volumes');
