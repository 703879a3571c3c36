import { JsonPatch, type Chart } from 'cdk8s';
import { ClusterQueue, ResourceFlavor, type ClusterQueueProps, type ResourceFlavorProps } from 'cdk8s-openflow';

const one = (more = {}) => [{ flavor: 'a', quota: { cpu: 2 }, ...more }];
const many = <T>(count: number, make: (name: string) => T) =>
  Array.from({ length: count }, (_, index) => make(`n${index}`));

function queue(props: Partial<ClusterQueueProps>, ...patches: JsonPatch[]) {
  return (chart: Chart) => {
    const created = new ClusterQueue(chart, 'Case', { flavors: one(), ...props });
    created.addJsonPatchTo('Resource', ...patches);
    return created;
  };
}
const flavor = (props: ResourceFlavorProps) => (chart: Chart) => new ResourceFlavor(chart, 'Case', props);
const flavors = (count: number, resources = 1) =>
  queue({
    flavors: many(count, (name) => ({
      flavor: name,
      quota: { other: Object.fromEntries(many(resources, (each) => [`a.b/${each}`, 1])) },
    })),
  });
const labels = (count: number) => flavor({ nodeLabels: Object.fromEntries(many(count, (name) => [name, 'x'])) });
const borrowing = JsonPatch.add('/spec/preemption/borrowWithinCohort', { policy: 'LowerPriority' });
const fungibility = (whenCanBorrow: string) =>
  JsonPatch.add('/spec/flavorFungibility', { preference: 'BorrowingOverPreemption', whenCanBorrow });
const group = (resource: string) =>
  JsonPatch.add('/spec/resourceGroups/-', {
    coveredResources: [resource],
    flavors: [{ name: 'b', resources: [{ name: resource, nominalQuota: '1' }] }],
  });

/** For each of Kueue's rules, an object that keeps it and one that breaks it. The cluster suite gives both to Kueue itself. */
export const KUEUE_RULES = [
  [
    'borrowing needs a cohort',
    queue({ cohort: 'c', flavors: one({ borrowingLimit: { cpu: 1 } }) }),
    queue({ flavors: one({ borrowingLimit: { cpu: 1 } }) }),
  ],
  [
    'lending needs a cohort',
    queue({ cohort: 'c', flavors: one({ lendingLimit: { cpu: 1 } }) }),
    queue({ flavors: one({ lendingLimit: { cpu: 1 } }) }),
  ],
  [
    'no more is lent than owned',
    queue({ cohort: 'c', flavors: one({ lendingLimit: { cpu: 2 } }) }),
    queue({ cohort: 'c', flavors: one({ lendingLimit: { cpu: 2.1 } }) }),
  ],
  ["a cohort's name", queue({ cohort: 'a.b' }), queue({ cohort: 'A_B' })],
  [
    'a flavor is listed once',
    queue({ flavors: [...one(), ...one({ flavor: 'b' })] }),
    queue({ flavors: [...one(), ...one()] }),
  ],
  ['a resource is in one group', queue({}, group('memory')), queue({}, group('cpu'))],
  [
    'a flavor lists the covered resources',
    queue({}),
    queue({}, JsonPatch.replace('/spec/resourceGroups/0/coveredResources', ['memory'])),
  ],
  [
    'no negative quota',
    queue({ flavors: one({ quota: { cpu: 0 } }) }),
    queue({}, JsonPatch.replace('/spec/resourceGroups/0/flavors/0/resources/0/nominalQuota', '-1')),
  ],
  [
    "a resource's name",
    queue({ flavors: one({ quota: { other: { 'a.b/c': 1 } } }) }),
    queue({ flavors: one({ quota: { other: { 'a b': 1 } } }) }),
  ],
  ['at least one flavor', flavors(1), flavors(0)],
  ['at most 64 flavors', flavors(64), flavors(65)],
  ['at most 512 quotas', flavors(32, 16), flavors(32, 17)],
  [
    'preempting to borrow',
    queue({ preemption: { reclaimWithinCohort: 'Any' } }, borrowing),
    queue({ preemption: { reclaimWithinCohort: 'Never' } }, borrowing),
  ],
  ["a flavor's preference", queue({}, fungibility('TryNextFlavor')), queue({}, fungibility('MayStopSearch'))],
  [
    "a selector's expression",
    queue({ namespaceSelector: { matchExpressions: [{ key: 'a', operator: 'Exists' }] } }),
    queue({ namespaceSelector: { matchExpressions: [{ key: 'a', operator: 'In' }] } }),
  ],
  ['at most 8 node labels', labels(8), labels(9)],
  ["a node label's value", flavor({ nodeLabels: { a: 'b-c' } }), flavor({ nodeLabels: { a: 'b c' } })],
  [
    "a taint's effect",
    flavor({ nodeTaints: [{ key: 'a', effect: 'NoExecute' }] }),
    flavor({ nodeTaints: [{ key: 'a', effect: 'Never' }] }),
  ],
  [
    'a taint is listed once',
    flavor({ nodeTaints: many(2, (key) => ({ key, effect: 'NoSchedule' })) }),
    flavor({ nodeTaints: many(2, () => ({ key: 'a', effect: 'NoSchedule' })) }),
  ],
  [
    'Exists takes no value',
    flavor({ tolerations: [{ key: 'a', operator: 'Exists' }] }),
    flavor({ tolerations: [{ key: 'a', operator: 'Exists', value: 'b' }] }),
  ],
  [
    'seconds need NoExecute',
    flavor({ tolerations: [{ key: 'a', effect: 'NoExecute', tolerationSeconds: 1 }] }),
    flavor({ tolerations: [{ key: 'a', effect: 'NoSchedule', tolerationSeconds: 1 }] }),
  ],
] as const;
