/** `queues.yaml` after decoding. As in Go, an absent scalar or object is its zero, and an absent list or map is not. */
export interface QueuesDocument {
  readonly partitions?: readonly PartitionConfig[];
  readonly checksum: string;
}

export type TextMap = Readonly<Record<string, string>>;

export interface PartitionConfig {
  readonly name: string;
  readonly queues?: readonly QueueConfig[];
  readonly placementrules?: readonly PlacementRule[];
  readonly limits?: readonly Limit[];
  readonly preemption: { readonly enabled: boolean; readonly quotapreemptionenabled: boolean };
  readonly nodesortpolicy: { readonly type: string; readonly resourceweights?: Readonly<Record<string, number>> };
  readonly usergroupresolver: { readonly type: string };
}

export interface Template {
  readonly maxapplications: number;
  readonly properties?: TextMap;
  readonly resources: { readonly guaranteed?: TextMap; readonly max?: TextMap };
}

export interface QueueConfig extends Template {
  readonly name: string;
  readonly parent: boolean;
  readonly adminacl: string;
  readonly submitacl: string;
  readonly childtemplate: Template;
  readonly queues?: readonly QueueConfig[];
  readonly limits?: readonly Limit[];
}

export interface PlacementRule {
  readonly name: string;
  readonly create: boolean;
  readonly value: string;
  readonly parent?: PlacementRule;
  readonly filter: { readonly type: string; readonly users?: readonly string[]; readonly groups?: readonly string[] };
}

export interface Limit {
  readonly limit: string;
  readonly users?: readonly string[];
  readonly groups?: readonly string[];
  readonly maxresources?: TextMap;
  readonly maxapplications: number;
}
