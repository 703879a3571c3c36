import type { RunFinding } from './finding';

type Known = Pick<RunFinding, 'id' | 'fix'> & { readonly signs: readonly RegExp[] };

const refused = (fix: string, ...signs: RegExp[]): Known => ({ id: 'credentials-refused', fix, signs });

/** `names` are the connector's schemes and formats, and `packages` begin the names of its classes. */
const missing = (mixin: string, names: string, packages: RegExp, more = ''): Known => ({
  id: 'missing-connector',
  fix: `Add the ${mixin} mixin to the workload or its cluster. If it is there, see that the image has its jars.${more}`,
  signs: [
    new RegExp(`(for scheme:?|data source:|factory for identifier) ["']?(${names})(["'.]|$)`, 'm'),
    new RegExp(
      `(ClassNotFoundException:|NoClassDefFoundError:|plugin class for catalog \\S+) (Class )?(${packages.source})`,
    ),
  ],
});

/** The first that matches counts. PySpark often keeps only an exception's message, so classes alone would not do. */
const KNOWN: readonly Known[] = [
  missing('Iceberg', 'iceberg', /org.apache.iceberg/),
  missing('Delta', 'delta', /io.delta|org.apache.spark.sql.delta/),
  missing('Kafka', 'kafka', /org.apache.(kafka|spark.sql.kafka010|flink.connector.kafka)/),
  missing('Gcs', 'gs', /com.google.cloud.hadoop/),
  missing('Azure', 'abfss?', /org.apache.hadoop.fs.azurebfs/),
  missing(
    'S3',
    's3[an]?',
    /org.apache.hadoop.fs.s3a|com.amazonaws|software.amazon.awssdk/,
    ' In Spark, begin paths with s3a://.',
  ),
  refused(
    "AWS refused the pod's identity. Check roleArn of the S3 mixin, and that the role trusts the pods' ServiceAccount.",
    /AssumeRoleWithWebIdentity|InvalidIdentityToken|IdpRejectedClaim/i,
  ),
  refused(
    'No credentials for S3 were found. Give the S3 mixin an accessKey and a secretKey, or a roleArn.',
    /NoAuthWithAWSException|NoAwsCredentialsException|Unable to load (AWS )?credentials from/,
  ),
  refused(
    "Check the Secret behind accessKey and secretKey of the S3 mixin, or its roleArn, and that the store's policy allows this path.",
    /SignatureDoesNotMatch|InvalidAccessKeyId|ExpiredToken/,
    // Java throws an AccessDeniedException for a local file too.
    /Service: (Amazon )?S3[;,] Status Code: 403|AccessDeniedException: s3[an]?:|amazon\S*\.AccessDeniedException/,
  ),
  refused(
    "Check the Kafka mixin's SASL mechanism, the user and password in its Secret, and that user's ACLs on the broker.",
    /(SaslAuthentication|(Topic|Group)Authorization)Exception|Not authorized to access (topics|group)/,
    /Authentication failed: Invalid username or password|invalid credentials with SASL mechanism/,
  ),
  refused(
    "Check the database's user, and the password in its Secret.",
    /password authentication failed|Access denied for user|Login failed for user/,
  ),
];

/** The ids of the findings that say which exception ended a leader. */
export const EXCEPTION_IDS: ReadonlySet<string> = new Set(['exception', ...KNOWN.map(({ id }) => id)]);

/** What to do about an exception, given with all its causes, if it is a known one. */
export function knownException(chain: readonly string[]): Pick<RunFinding, 'id' | 'fix'> | undefined {
  const text = chain.join('\n');
  return KNOWN.find(({ signs }) => signs.some((sign) => sign.test(text)));
}
