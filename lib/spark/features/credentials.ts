import { Mount } from '../../core/props/mount';
import { CONFLICTING_SETTINGS, INVALID_PROPERTY } from '../../core/findings/rules';
import { readText } from '../../core/props/text-file';
import { narrowest, type SparkBuild } from '../build-context';
import { K8S } from '../conf/spark-conf';
import { KEYTAB_DIR, RPC_SECRET_DIR } from '../conf/typed-props';
import { GENERATED_RPC_SECRET, SUBMITTER_FILE } from '../rules';
import type { IValue } from '../../core/props/value';

const HADOOP_CONF_DIR = '/opt/hadoop/conf';
const KRB5_FILE = '/etc/krb5.conf';
const TOKEN_DIR = '/mnt/secrets/hadoop-credentials';

/** One key of a Secret, so that the pod sees no other. */
function secretFile(directory: string, reference: IValue | undefined): Mount | undefined {
  const { name, key } = reference?.valueFrom?.secretKeyRef ?? {};
  if (!name || !key) return undefined;
  return Mount.volume(directory, { secret: { secretName: name, items: [{ key, path: key }] } }, { readOnly: true });
}

export function addHadoopConf({ conf, pods }: SparkBuild): void {
  const configMap = conf.take(`${K8S}.hadoop.configMapName`);
  if (configMap === undefined) return;
  for (const pod of pods.values()) {
    pod.addVolume('hadoop-properties', Mount.configMap(HADOOP_CONF_DIR, configMap));
    pod.setEnv({ name: 'HADOOP_CONF_DIR', value: HADOOP_CONF_DIR });
  }
}

export function addKerberos(build: SparkBuild): void {
  addKrb5(build);
  const { conf, layers, pods, launch, report } = build;
  const driver = pods.get('driver');
  if (!driver) return;

  const keytab = conf.given('spark.kerberos.keytab');
  const keytabFile = secretFile(
    KEYTAB_DIR,
    narrowest(layers, (layer) => layer.kerberos?.keytab),
  );
  if (keytabFile) driver.addVolume('kerberos-keytab', keytabFile);
  if (keytab !== undefined && !keytab.startsWith('local:') && launch.by === 'controller') {
    const cause = `${conf.placeOf('spark.kerberos.keytab')} names a file on the submitting machine.`;
    report(
      SUBMITTER_FILE,
      cause,
      'Keep it in a Secret and set kerberos.keytab, or write local:// before a path in the pod.',
    );
  }
  if (launch.by === 'controller' && conf.has('spark.kerberos.principal') !== (keytab !== undefined)) {
    report(INVALID_PROPERTY, 'Kerberos has only one of a principal and a keytab.', 'Give both, or neither.');
  }

  const [secret, key] = ['name', 'itemKey'].map((field) => conf.take(`${K8S}.kerberos.tokenSecret.${field}`));
  if (secret !== undefined && key !== undefined) {
    if (keytab !== undefined)
      report(CONFLICTING_SETTINGS, 'Kerberos has both a keytab and tokens.', 'Keep one of them.');
    driver.addVolume('hadoop-secret', Mount.secret(TOKEN_DIR, secret));
    driver.setEnv({ name: 'HADOOP_TOKEN_FILE_LOCATION', value: `${TOKEN_DIR}/${key}` });
  } else if ((secret ?? key) !== undefined) {
    report(INVALID_PROPERTY, `Only one of ${K8S}.kerberos.tokenSecret.name and itemKey is set.`, 'Set both.');
  }
}

/** On executors too, as the guide promises and Spark itself does not. */
function addKrb5({ conf, pods, report }: SparkBuild): void {
  const place = conf.placeOf(`${K8S}.kerberos.krb5.path`);
  const [configMap, path] = ['configMapName', 'path'].map((field) => conf.take(`${K8S}.kerberos.krb5.${field}`));
  if (configMap !== undefined && path !== undefined) {
    report(CONFLICTING_SETTINGS, 'krb5.conf is given both as a ConfigMap and as a path.', 'Keep one of them.');
  }
  const text =
    path === undefined ? undefined : readText(path, (rule, cause, fix) => report(rule, `In ${place}, ${cause}`, fix));
  for (const pod of pods.values()) {
    if (configMap !== undefined)
      pod.addVolume('krb5-file', Mount.configMap(KRB5_FILE, configMap, { subPath: 'krb5.conf' }));
    else if (text !== undefined) pod.files.set(KRB5_FILE, text);
  }
}

export function addRpcSecret({ conf, layers, pods, report }: SparkBuild): void {
  const file = secretFile(
    RPC_SECRET_DIR,
    narrowest(layers, (layer) => layer.rpc?.secret),
  );
  if (file) for (const pod of pods.values()) pod.addVolume('rpc-secret', file);
  const hasFile = ['file', 'executor.file'].some((key) => conf.has(`spark.authenticate.secret.${key}`));
  // An executor reads the file only if its master is Kubernetes, and Spark does not tell it so until it has logged in.
  if (hasFile) pods.get('executor')?.setEnv({ name: 'SPARK_JAVA_OPT_9999', value: '-Dspark.master=k8s://kubernetes' });
  if (conf.flag('spark.authenticate') && !hasFile) {
    report(
      GENERATED_RPC_SECRET,
      `With ${conf.placeOf('spark.authenticate')} and no secret file, whoever may read pods can read the RPC secret.`,
      "Set rpc: { secret: Value.fromSecret(secret, 'key') }.",
    );
  }
}
