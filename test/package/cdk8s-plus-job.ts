import { Size, type Chart } from 'cdk8s';
import { Main, Mount, SparkJob, Value } from 'cdk8s-openflow';
import * as kplus from 'cdk8s-plus-33';

/** A job that takes everything it can from a newer line of cdk8s-plus. It is both run and compiled, so it has no cast. */
export function jobWithPlusConstructs(chart: Chart): SparkJob {
  const secret = new kplus.Secret(chart, 'Secret', { metadata: { name: 'keys' } });
  const configMap = new kplus.ConfigMap(chart, 'ConfigMap', { metadata: { name: 'settings' } });
  const account = new kplus.ServiceAccount(chart, 'Account', { metadata: { name: 'etl' } });
  const claim = new kplus.PersistentVolumeClaim(chart, 'Claim', {
    metadata: { name: 'data' },
    accessModes: [kplus.PersistentVolumeAccessMode.READ_WRITE_MANY],
  });
  const cache = kplus.Volume.fromEmptyDir(chart, 'Cache', 'cache', { sizeLimit: Size.gibibytes(1) });

  return new SparkJob(chart, 'Job', {
    image: 'apache/spark:4.1.2',
    main: Main.python('local:///opt/app/job.py'),
    imagePullSecrets: [secret],
    driver: { serviceAccount: account },
    env: {
      TOKEN: Value.fromSecret(secret, 'token'),
      PASSWORD: kplus.EnvValue.fromSecretValue({ secret, key: 'password' }),
      REGION: kplus.EnvValue.fromConfigMap(configMap, 'region'),
      CPU: kplus.EnvValue.fromResource(kplus.ResourceFieldPaths.CPU_REQUEST, { divisor: '1m' }),
      MODE: kplus.EnvValue.fromValue('full'),
    },
    volumes: {
      keys: Mount.secret('/mnt/keys', secret),
      settings: Mount.configMap('/mnt/settings', configMap),
      data: Mount.claim('/mnt/data', claim),
      cache: Mount.volume('/mnt/cache', cache),
    },
  });
}
