// What a chart has deployed. The record is a ConfigMap in each of its namespaces, so it needs no right beyond them.
import type { Manifest } from '../../core/kubernetes/types';
import { Labels, MANAGER } from '../../core/model/labels';
import { FORBIDDEN, UNKNOWN_KIND, type Kubectl } from './kubectl';

/** On every deployed object: the chart that deployed it last, and that alone may prune it. */
export const DEPLOYED_BY = 'openflow/deployed-by';
/** On a Job or a Pod: the manifest that it was applied from. */
export const DIGEST = 'openflow/deployed-digest';
/** On an object outside the chart's own namespaces: the first namespace of each copy of the chart that has deployed it. */
export const COPIES = 'openflow/deployed-from';
/** On a CronJob that a deploy has suspended, since it has left the chart while one of its runs is active. */
export const RETIRED = 'openflow/retired';
export const LAST_APPLIED = 'kubectl.kubernetes.io/last-applied-configuration';
const PREFIX = 'openflow-deploy-';

/** The kinds that the library writes, among which a chart that plain `kubectl apply` deployed is looked for. */
const OWN_KINDS = [
  'configmaps,pods,services,serviceaccounts,resourcequotas,limitranges,jobs.batch,cronjobs.batch,statefulsets.apps',
  'deployments.apps,networkpolicies.networking.k8s.io,ingresses.networking.k8s.io,poddisruptionbudgets.policy',
  'roles.rbac.authorization.k8s.io,rolebindings.rbac.authorization.k8s.io',
].join();
/** Asked for one by one, since kubectl refuses a list that has a kind which the cluster lacks. */
const OPTIONAL_KINDS = [
  'httproutes.gateway.networking.k8s.io',
  'podmonitors.monitoring.coreos.com,prometheusrules.monitoring.coreos.com',
  'localqueues.kueue.x-k8s.io',
  'podgroups.scheduling.volcano.sh',
];

type Entry = [apiVersion: string, kind: string, name: string, namespace?: string];

export const inventoryOf = (chart: string, namespace: string): Manifest => ({
  apiVersion: 'v1',
  kind: 'ConfigMap',
  metadata: { name: PREFIX + chart, namespace },
});

/** Each namespace's record lists all the objects, so any one of them leads to a namespace that the chart has left. */
export function recordOf(chart: string, namespace: string, objects: readonly Manifest[]): Manifest {
  const lines = objects.map(({ apiVersion, kind, metadata }) =>
    [apiVersion, kind, metadata.name, metadata.namespace].filter(Boolean).join(' '),
  );
  const { metadata, ...record } = inventoryOf(chart, namespace);
  const labels = { [Labels.MANAGED_BY]: MANAGER, [Labels.CHART]: chart };
  return { ...record, metadata: { ...metadata, labels }, data: { objects: [...new Set(lines)].sort().join('\n') } };
}

/** What is recorded for these charts in these namespaces, as references. */
export async function recorded(
  kubectl: Kubectl,
  charts: readonly string[],
  namespaces: readonly string[],
): Promise<Manifest[]> {
  const records = await kubectl.live(charts.flatMap((chart) => namespaces.map((each) => inventoryOf(chart, each))));
  const lines = records.flatMap(({ data }) => ((data as { objects?: string } | undefined)?.objects ?? '').split('\n'));
  return [...new Set(lines)].filter(Boolean).map((line) => {
    const [apiVersion, kind, name, namespace] = line.split(' ') as Entry;
    return { apiVersion, kind, metadata: { name, namespace } };
  });
}

/** What `kubectl apply` has deployed with these chart labels. Runs and executors have the label too, but were not applied. */
export async function appliedByHand(
  kubectl: Kubectl,
  labels: readonly string[],
  namespace: string,
): Promise<Manifest[]> {
  const list = (kinds: string): Promise<Manifest[]> =>
    kubectl.objects(
      ['get', kinds, `--namespace=${namespace}`, `--selector=${Labels.CHART} in (${labels})`, '--show-managed-fields'],
      {
        ignoring: [UNKNOWN_KIND, FORBIDDEN],
      },
    );
  const found = (await Promise.all([OWN_KINDS, ...OPTIONAL_KINDS].map(list))).flat();
  return found.filter(
    ({ metadata: { name, annotations, managedFields, ownerReferences } }) =>
      !name?.startsWith(PREFIX) &&
      !ownerReferences &&
      (annotations?.[LAST_APPLIED] ??
        managedFields?.some(({ manager, operation }) => manager === 'kubectl' && operation === 'Apply')),
  );
}

/** The other namespaces that have a chart of this name, as far as the user may look. */
export async function namespacesWith(kubectl: Kubectl, labels: readonly string[], fallback: string): Promise<string[]> {
  const get = ['get', 'serviceaccounts', `--selector=${Labels.CHART} in (${labels})`];
  const lists = ['--all-namespaces', `--namespace=${fallback}`].map((scope) =>
    kubectl.objects([...get, scope], { ignoring: [FORBIDDEN] }),
  );
  return [...new Set((await Promise.all(lists)).flat().flatMap(({ metadata }) => metadata.namespace ?? []))].sort();
}
