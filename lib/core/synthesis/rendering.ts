import type { IConstruct } from 'constructs';
import type { PendingFinding } from '../findings/finding';
import type { Manifest } from '../kubernetes/types';
import type { RenderedWorkload } from './inspection';

/** What must exist before an object: a sibling, by its id, or the objects of another construct. */
export type Prerequisite =
  | string
  | {
      readonly owner: IConstruct;
      /** @default - all its objects */
      readonly ids?: readonly string[];
    };

/** One object that a construct wants to exist. */
export interface Declared {
  /** The id of its child construct, which must never change: users patch objects by it. */
  readonly id: string;
  readonly manifest: Manifest;
  readonly after?: readonly Prerequisite[];
}

/** What a construct hands over to be patched and finished. */
export interface Declarations {
  readonly objects: readonly Declared[];
  /** Runs on the patched objects, and may still change them. */
  finalize?(objects: ReadonlyMap<string, Manifest>): RenderedWorkload;
}

/** What one of the library's constructs comes to. */
export interface Rendering {
  readonly objects: ReadonlyMap<string, Manifest>;
  /** The prerequisites of each object. Absent if the construct could not be rendered. */
  readonly order?: ReadonlyMap<string, readonly Prerequisite[]>;
  /** The objects in which a patch set a field to null, with those fields still in them. */
  readonly withNulls?: ReadonlyMap<string, Manifest>;
  readonly findings: readonly PendingFinding[];
  readonly workload?: RenderedWorkload;
}
