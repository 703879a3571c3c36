import { Footprint } from '../../../core/kubernetes/footprint';
import type { Inspection } from '../../../core/synthesis/inspection';
import { configurationsIn } from './configurations';
import { QUEUE_NAME, ROOT, VCORE } from './names';
import { admitsSomeone } from './read/access';
import { amountsOf, isZero, tightest, type Amounts } from './read/amounts';
import { fixedPathOf, labelRulesOf } from './read/routing';
import { hasTemplate, lineageOf, nearestQueue, type Partition } from './read/tree';

/** What the app's YuniKorn configuration means for an application that names one queue. */
export interface QueueFacts {
  readonly exists: boolean;
  /** It does not exist, and a `provided` rule would create it. The other facts are then those of the new queue. */
  readonly creatable: boolean;
  readonly isLeaf: boolean;
  /** The tightest maximum up to the root, in Kubernetes' names. What is not in its `resources` is unbounded. */
  readonly max: Footprint;
  readonly fifo: boolean;
  /** There is a `provided` rule, and no earlier rule takes every application. */
  readonly honoursQueueLabel: boolean;
  /** False when no ACL on the way to the root admits anybody. */
  readonly anyoneMaySubmit: boolean;
}

const SORT_POLICY = 'application.sort.policy';

/** Undefined when the app holds no queue tree that can be read. Of several, one that has the queue is preferred. */
export function queueFacts(inspection: Inspection, path: string): QueueFacts | undefined {
  const answers = configurationsIn(inspection).flatMap(({ partition }) => (partition ? factsIn(partition, path) : []));
  return answers.find(({ exists }) => exists) ?? answers.find(({ creatable }) => creatable) ?? answers[0];
}

function factsIn(partition: Partition, given: string): QueueFacts {
  const labelRules = labelRulesOf(partition);
  const parentRule = labelRules[0]?.parent;
  const path = qualified(given.toLowerCase(), (parentRule && fixedPathOf(parentRule)) ?? ROOT);
  const nearest = nearestQueue(partition, path);
  const lineage = lineageOf(nearest);
  const exists = nearest.path === path;
  const template = exists ? undefined : lineage.find(hasTemplate)?.config.childtemplate;
  // A queue that a rule creates inherits no properties.
  const sorters = exists ? lineage.map(({ config }) => config) : [template];
  const maxima = [...lineage.map(({ config }) => config), template].map((each) => amountsOf(each?.resources.max));
  const isValid = path.split('.').every((name) => QUEUE_NAME.test(name));
  return {
    exists,
    creatable: !exists && isValid && !nearest.isLeaf && labelRules.some(({ create }) => create),
    isLeaf: !exists || nearest.isLeaf,
    max: asFootprint(maxima.filter((max) => !isZero(max)).reduce(tightest, new Map())),
    fifo: sorters.map((each) => each?.properties?.[SORT_POLICY]).find((policy) => policy !== undefined) !== 'fair',
    honoursQueueLabel: labelRules.length > 0,
    anyoneMaySubmit: admitsSomeone(nearest),
  };
}

/** YuniKorn takes a name that does not start at the root for one queue, dots and all. */
function qualified(path: string, parent: string): string {
  return path.split('.')[0] === ROOT ? path : `${parent}.${path.replaceAll('.', '_dot_')}`;
}

function asFootprint(amounts: Amounts): Footprint {
  const quantities = Object.fromEntries([...amounts].map(([name, amount]) => [name, String(amount)]));
  // A queue's own `cpu` limits nothing.
  const { [VCORE]: millicores, ...others } = quantities;
  return Footprint.of({ ...others, cpu: millicores && `${millicores}m` });
}
