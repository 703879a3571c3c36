import { App, Chart } from 'cdk8s';
import { ClusterWorkload, Declaration, Main, SparkJob, SparkWorkload, Workload } from 'cdk8s-openflow';
import { importText } from 'cdk8s-openflow/importers';
import { launch, ParameterError } from 'cdk8s-openflow/launch';
import { propertiesOf } from 'cdk8s-openflow/testing';

class TeamJob extends SparkJob {
  readonly team = 'data';
}

const app = new App();
const job = new TeamJob(new Chart(app, 'consumer'), 'Rollup', {
  image: 'apache/spark:4.1.2',
  main: Main.python('local:///opt/jobs/rollup.py'),
  executors: { count: 3 },
});
if (propertiesOf(job)['spark.executor.instances'] !== '3') throw new Error('The testing entry point misread the job.');
if (!importText('spark-submit local:///a.jar', { image: 'spark:4.1.2' }).ok) throw new Error('The import failed.');
app.synth();

// @ts-expect-error This would compile if the declarations had decayed to `any`.
export const wrong: number = propertiesOf(job)['spark.executor.instances'];

export async function rollUp(day: string): Promise<string> {
  try {
    const run = await launch({ workload: 'rollup', parameters: { day } });
    // @ts-expect-error A run that has ended is in no such state.
    return (await run.wait()).state === 'Running' ? '' : run.name;
  } catch (error) {
    if (error instanceof ParameterError) return error.parameter;
    throw error;
  }
}

// The abstract classes lack members that only the library can supply, so no subclass may compile.
export abstract class OwnDeclaration extends Declaration {
  constructor() {
    // @ts-expect-error The third argument cannot be given.
    super(app, 'Own');
  }
}

export abstract class OwnWorkload extends Workload {
  constructor() {
    // @ts-expect-error The third argument cannot be given.
    super(app, 'Own');
  }
}

export abstract class OwnClusterWorkload extends ClusterWorkload {
  constructor() {
    // @ts-expect-error The third argument cannot be given.
    super(app, 'Own');
  }
}

export abstract class OwnSparkWorkload extends SparkWorkload {
  constructor() {
    // @ts-expect-error The third argument cannot be given.
    super(app, 'Own');
  }
}
