import { Distribution } from '../../core/props/distribution';
import { K8S } from '../../spark/conf/spark-conf';
import { Use } from '../expression';
import { INVALID_SETTING } from '../rules';
import type { Field } from './field';
import { written, type Job } from './job';

/** The name and the namespace, which both operators lay over `sparkConf`. */
export function readMetadata(job: Job): void {
  const { submission, root } = job;
  const [name, prefix, namespace] = ['name', 'generateName', 'namespace'].map((key) => root.get('metadata', key));
  submission.name = written(name) ?? (prefix && { ...written(prefix), value: prefix.text.replace(/-$/, '') });
  if (name) job.override('spark.app.name', name, name.text);
  job.conf(`${K8S}.namespace`, namespace);
  root.get('metadata', 'annotations', 'kubectl.kubernetes.io/last-applied-configuration')?.skip();
}

/** The stated version counts only where the image's name shows none, since it is often left behind. */
export function readVersion(job: Job, field: Field | undefined): void {
  if (!field) return;
  const images = ['driver.', 'executor.', ''].flatMap((role) => `${K8S}.${role}container.image`);
  const { conf } = job.submission;
  const version = /^v?(\d{1,3}\.\d{1,3}(\.\d{1,3})?)/.exec(field.text)?.[1];
  if (!version) return job.report(INVALID_SETTING, field.at, `${field.path} is not a version.`, 'Write it as 4.1.2.');
  for (const key of images) {
    const image = conf.get(key);
    if (image) conf.set(key, { ...image, value: image.value.replaceAll('{{SPARK_VERSION}}', () => field.text) });
  }
  const image = images.map((key) => conf.get(key)).find(Boolean);
  const shown = Distribution.fromSparkImage(image?.value.slice(-300) ?? '').version;
  if (!shown) job.prop('distribution', field, Use.call('Distribution.spark', { version }));
  else if (!`${shown}.`.startsWith(`${version}.`) && !version.startsWith(`${shown}.`))
    job.tell(field, `is left out: the image's name shows Spark ${shown}`, 'Make the two agree.');
}

export function readArguments(job: Job, list: Field | undefined): void {
  for (const item of list?.items ?? []) job.submission.args.push(written(item));
}
