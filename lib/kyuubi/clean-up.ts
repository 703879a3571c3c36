import type { StatefulSetSpec } from 'kubernetes-types/apps/v1';
import { IMAGE_OPTIONS } from '../cluster/image-options';
import type { ClusterWorkload } from '../cluster/cluster-workload';
import { Main } from '../core/props/main';
import { POD_OPTIONS } from '../core/props/pod-options';
import { TextFile } from '../core/props/text-file';
import { pickBy } from '../core/util/json';
import { sparkKey } from '../spark/conf/openflow-names';
import { ScheduledSparkJob } from '../spark/scheduled-spark-job';
import type { SparkWorkloadProps } from '../spark/spark-workload';
import { CLEAN_UP_SCRIPT } from './clean-up-script';
import { directoryOf, flawOf, retentionSeconds, rolls, type UploadOptions } from './uploads';

const POD = Object.keys(POD_OPTIONS);
const DRIVER = [...POD, 'image', 'serviceAccount', 'podTemplateFile', 'podTemplateContainerName'];
const WAY_TO_STORAGE = [
  ...[...POD, ...Object.keys(IMAGE_OPTIONS)],
  ...[
    'namespace',
    'defaultsAsOf',
    'podSecurity',
    'ulimits',
    'rbac',
    'networkPolicy',
    'hadoop',
    'kerberos',
    'dependencies',
  ],
];
const STORAGE_PROPERTY = new RegExp(
  '^spark\\.(hadoop|jars|kerberos|driver\\.extraClassPath|kubernetes\\.(container|hadoop|kerberos|driverEnv|' +
    'authenticate\\.driver\\.serviceAccountName|driver\\.(container|secrets|secretKeyRef|volumes)))(\\.|$)',
);

/** A job that reaches the store as a driver does, if the uploads roll and nothing else removes them. */
export function addCleanUp(
  server: ClusterWorkload,
  { path, cleanUp = {} }: UploadOptions,
  engines: SparkWorkloadProps,
  suspend: boolean | undefined,
): ScheduledSparkJob | undefined {
  if (!cleanUp || !rolls(path) || flawOf(path)) return undefined;
  const job = new ScheduledSparkJob(server, 'UploadCleanUp', {
    ...pickBy(engines, (prop) => WAY_TO_STORAGE.includes(prop)),
    driver: pickBy(engines.driver, (prop) => DRIVER.includes(prop)),
    conf: { ...pickBy(engines.conf, (key) => STORAGE_PROPERTY.test(sparkKey(key, 'spark'))), 'spark.master': 'local' },
    name: `${server.name}-uploads`,
    main: Main.script(TextFile.fromText('clean_uploads.py', CLEAN_UP_SCRIPT)),
    args: [path, String(retentionSeconds(cleanUp))],
    schedule: cleanUp.schedule ?? '17 3 * * *',
    eventLog: false,
    disruptionBudget: false,
    suspend,
  });
  job.addStep({
    apply: ({ leader }) => {
      // It runs as the engines do for their cloud identity, and calls no API.
      leader?.merge({ spec: { automountServiceAccountToken: false } });
      if (directoryOf(path) === undefined) return;
      // On a volume, only the server's user may delete what the server wrote.
      const statefulSet = server._render().objects.get('Resource')?.spec as StatefulSetSpec | undefined;
      leader?.merge({
        spec: { securityContext: { runAsUser: statefulSet?.template.spec?.securityContext?.runAsUser } },
      });
    },
  });
  return job;
}
