import type { Distribution } from '../core/props/distribution';

/** MR3's two words for its pods, as they stand in its keys. */
export type Side = 'master' | 'worker';

export const DRIVER_PORT = 9850;
export const UI_PORT = 4040;
export const MASTER_PORT = 8080;

/** The label by which MR3's own manifests select a driver or the master. */
export const APP_LABEL = 'sparkmr3_app';

export const ENV_FILE = 'env.sh';
export const SITE_FILE = 'mr3-site.xml';
export const DEFAULTS_FILE = 'spark-defaults.conf';
export const LIMITS_FILE = 'openflow-limits.sh';

export const TOKEN_VARIABLE = 'CLIENT_TO_AM_TOKEN_KEY';
export const TIMESTAMP_VARIABLE = 'MR3_APPLICATION_ID_TIMESTAMP';

/** The directories that the image's scripts expect. */
export interface Layout {
  readonly conf: string;
  readonly keys: string;
  readonly work: string;
  readonly local: string;
}

export function layoutOf({ home }: Distribution): Layout {
  return { conf: `${home}/conf`, keys: `${home}/key`, work: `${home}/work-dir`, local: `${home}/work-local-dir` };
}
