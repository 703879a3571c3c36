import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { kubeconfigPath, programsPath, scratchDir } from '../rig';
import { run } from '../rig/command';
import { ROOT } from '../support/deploy';

export interface Outcome {
  readonly steps: { op: string; name: string; inputs?: any }[];
  /** The steps that did something, as "op name". */
  readonly changes: string[];
  readonly outputs: Record<string, any>;
  readonly error?: string;
}

export interface Program {
  readonly file: string;
  /** The exported function to call. Without it, loading the file is the program. */
  readonly name?: string;
  readonly params?: unknown;
  readonly config?: Record<string, string>;
}

/** A stack in a file backend of its own, with the real engine and provider and no downloads. */
export class Stack {
  readonly workDir = scratchDir('stack');
  private readonly env: Record<string, string>;

  constructor(private readonly projectName = 'suite') {
    mkdirSync(join(this.workDir, 'state'));
    this.env = {
      KUBECONFIG: kubeconfigPath(),
      PATH: programsPath(),
      PULUMI_BACKEND_URL: `file://${join(this.workDir, 'state')}`,
      PULUMI_CONFIG_PASSPHRASE: 'test',
      PULUMI_HOME: join(this.workDir, 'home'),
      PULUMI_SKIP_UPDATE_CHECK: 'true',
      PULUMI_DISABLE_AUTOMATIC_PLUGIN_ACQUISITION: 'true',
    };
  }

  async attempt(operation: 'preview' | 'up' | 'refresh' | 'destroy', program: Program): Promise<Outcome> {
    const request = JSON.stringify({ workDir: this.workDir, projectName: this.projectName, operation, ...program });
    const { stdout } = await run(process.execPath, ['--import', 'tsx', join(__dirname, 'operate.ts'), request], {
      cwd: ROOT,
      env: this.env,
    });
    const outcome = JSON.parse(stdout) as Outcome;
    const changes = outcome.steps.filter(({ op }) => op !== 'same').map(({ op, name }) => `${op} ${name}`);
    return { ...outcome, changes };
  }

  async succeed(operation: 'preview' | 'up' | 'refresh' | 'destroy', program: Program): Promise<Outcome> {
    const outcome = await this.attempt(operation, program);
    if (outcome.error) throw new Error(outcome.error);
    return outcome;
  }

  async exportedState(): Promise<string> {
    return (await run('pulumi', ['stack', 'export', '--stack', 'test'], { cwd: this.workDir, env: this.env })).stdout;
  }
}
