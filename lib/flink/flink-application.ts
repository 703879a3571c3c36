import type { Construct } from 'constructs';
import { main, type Main } from '../core/props/main';
import * as is from '../core/props/validators';
import type { FlinkInput } from './build';
import { ARTIFACTS, SAVEPOINT } from './features/application';
import { FlinkWorkload } from './flink-workload';
import { FLINK_WORKLOAD_PROPS, type FlinkWorkloadProps } from './props';

/** `execution.state-recovery.*` */
export interface SavepointOptions {
  /** A savepoint, or a checkpoint that was kept. */
  readonly path: string;
  /**
   * Drops the state of operators that the job no longer has.
   * @default false
   */
  readonly ignoreUnclaimedState?: boolean;
  /**
   * Lets Flink delete it once later checkpoints have replaced it.
   * @default false
   */
  readonly claim?: boolean;
}

export interface FlinkApplicationProps extends FlinkWorkloadProps {
  /** The program to run: a jar or a Python file, in the image or at a remote URI. */
  readonly main: Main;
  /**
   * Its arguments, which arrive unchanged.
   * @default - none
   */
  readonly args?: readonly string[];
  /**
   * Further jars for the JobManager to fetch (`user.artifacts.artifact-list`).
   * @default - none
   */
  readonly artifacts?: readonly string[];
  /**
   * The state to start from. Another path starts a new run; within a run, later checkpoints outrank it.
   * @default - empty state
   */
  readonly savepoint?: SavepointOptions;
  /**
   * Change it to run the application again, from `savepoint` or from empty state.
   * @default - none
   */
  readonly runId?: string;
}

const SHAPE: is.Shape<FlinkApplicationProps> = {
  ...FLINK_WORKLOAD_PROPS,
  main,
  args: is.arrayOf(is.string),
  artifacts: is.arrayOf(is.nonEmptyString),
  savepoint: is.struct<SavepointOptions>(
    { path: is.nonEmptyString, ignoreUnclaimedState: is.boolean, claim: is.boolean },
    'path',
  ),
  runId: is.nonEmptyString,
};

/** A Flink cluster for one program, batch or streaming. */
export class FlinkApplication extends FlinkWorkload {
  constructor(scope: Construct, id: string, props: FlinkApplicationProps) {
    super(scope, id, props, is.requiring(SHAPE, 'main'));
    this._ready({ apiVersion: 'apps/v1', kind: 'Deployment' });
  }

  /** @internal */
  protected _mode(): Pick<FlinkInput, 'application' | 'rows'> {
    const { main: program, args = [], artifacts, savepoint, runId } = this._props as Partial<FlinkApplicationProps>;
    const claim = savepoint?.claim;
    return {
      application: { main: program, args, runId },
      rows: [
        [ARTIFACTS, 'artifacts', artifacts],
        [SAVEPOINT, 'savepoint.path', savepoint?.path],
        [
          'execution.state-recovery.ignore-unclaimed-state',
          'savepoint.ignoreUnclaimedState',
          savepoint?.ignoreUnclaimedState,
        ],
        [
          'execution.state-recovery.claim-mode',
          'savepoint.claim',
          claim === undefined ? undefined : claim ? 'CLAIM' : 'NO_CLAIM',
        ],
      ],
    };
  }
}
