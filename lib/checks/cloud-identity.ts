import type { Inspection } from '../core/synthesis/inspection';
import { ROLE_UNUSED } from './rules';

const ANNOTATION = 'eks.amazonaws.com/role-arn';

/** None of S3A's default providers reads IRSA's token, so a job would go on under its node's role, or with none. */
export function checkCloudIdentity(inspection: Inspection): void {
  const withRole = inspection
    .ofKind('ServiceAccount')
    .flatMap(({ manifest: { metadata } }) =>
      metadata?.annotations?.[ANNOTATION] ? [`${metadata.namespace}/${metadata.name}`] : [],
    );
  if (withRole.length === 0) return;
  inspection.eachWorkload(({ engine, namespace, pods, conf }, report) => {
    const { spec } =
      pods.find(({ template }) => withRole.includes(`${namespace}/${template.spec.serviceAccountName}`))?.template ??
      {};
    if (!spec || engine !== 'spark') return;
    if ([...conf.keys()].some((key) => /fs\.s3a\..*(credentials\.provider|access\.key)$/.test(key))) return;
    const containers = JSON.stringify(spec.containers);
    // Hadoop's own files, or those of EMR's images, may name the provider.
    if (/HADOOP_CONF_DIR|\/emr-/.test(containers) || !/s3a:\/\/|hadoop-aws/.test(containers + [...conf.values()]))
      return;
    report(
      ROLE_UNUSED,
      `Its ServiceAccount has an IAM role (${ANNOTATION}), and S3A's default credentials providers do not read that role's token.`,
      'Apply the S3 mixin, or name the web identity provider in spark.hadoop.fs.s3a.aws.credentials.provider.',
    );
  });
}
