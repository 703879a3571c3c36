import { parseAllDocuments } from 'yaml';
import { apply, kubectl } from '../kubectl';
import { images } from '../versions';
import { componentDir } from './components';

/** As in a release of Kueue. Its certificate rotator looks for these names. */
const CONFIGURATION_NAMES: Record<string, string> = {
  MutatingWebhookConfiguration: 'kueue-mutating-webhook-configuration',
  ValidatingWebhookConfiguration: 'kueue-validating-webhook-configuration',
};

/** Kueue does not start until each of these has a conversion webhook. */
const CONVERTED_CRDS = ['clusterqueues', 'cohorts', 'localqueues', 'multikueueclusters', 'workloads'].map(
  (plural) => `${plural}.kueue.x-k8s.io`,
);

interface WebhookConfiguration {
  readonly kind: string;
  readonly webhooks: readonly { readonly clientConfig: { readonly service: { readonly path: string } } }[];
}

/** Registers Kueue's own webhooks, at a URL in place of its Service. */
export async function registerWebhooks(origin: string, caBundle: string): Promise<void> {
  const at = (path: string) => ({ url: `${origin}${path}`, caBundle });
  await setConversion({
    strategy: 'Webhook',
    webhook: { clientConfig: at('/convert'), conversionReviewVersions: ['v1'] },
  });

  const { stdout } = await kubectl(['kustomize', componentDir('webhook')]);
  const configurations = parseAllDocuments(stdout)
    .map((document) => document.toJS() as WebhookConfiguration)
    .filter(({ kind }) => kind in CONFIGURATION_NAMES)
    .map((configuration) => ({
      ...configuration,
      metadata: { name: CONFIGURATION_NAMES[configuration.kind] },
      webhooks: configuration.webhooks.map((hook) => ({ ...hook, clientConfig: at(hook.clientConfig.service.path) })),
    }));
  await apply(configurations);
}

export async function removeWebhooks(): Promise<void> {
  await removeAdmissionWebhooks();
  await setConversion({ strategy: 'None', webhook: null });
}

/** Also works where Kueue was never installed. */
export async function removeAdmissionWebhooks(): Promise<void> {
  const configurations = Object.entries(CONFIGURATION_NAMES).map(([kind, name]) => `${kind}/${name}`);
  await kubectl(['delete', '--ignore-not-found', ...configurations]);
}

/** The API server takes up the two configurations separately, so this tries one webhook of each. */
export async function webhooksAnswer(): Promise<boolean> {
  const queued = await dryRunJob('probe');
  if (queued.stdout !== 'true') return false;
  const misnamed = await dryRunJob('Not_A_Queue_Name');
  return misnamed.stderr.includes('"vjob.kb.io" denied the request');
}

function setConversion(conversion: object) {
  return kubectl(['patch', 'crd', ...CONVERTED_CRDS, '--type=merge', '-p', JSON.stringify({ spec: { conversion } })]);
}

/** Prints whether the Job would be suspended. */
function dryRunJob(queue: string) {
  const job = {
    apiVersion: 'batch/v1',
    kind: 'Job',
    metadata: { namespace: 'default', generateName: 'probe-', labels: { 'kueue.x-k8s.io/queue-name': queue } },
    spec: { template: { spec: { restartPolicy: 'Never', containers: [{ name: 'main', image: images.pause }] } } },
  };
  return kubectl(['create', '--dry-run=server', '-f', '-', '-o', 'jsonpath={.spec.suspend}'], {
    input: JSON.stringify(job),
    allowFailure: true,
  });
}
