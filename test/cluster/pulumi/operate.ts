// Runs one Pulumi operation on an inline program and prints its result. A process of its own, as a user's would be.
import { LocalWorkspace, type EngineEvent } from '@pulumi/pulumi/automation';

const { workDir, projectName, operation, file, name, params, config = {} } = JSON.parse(process.argv[2]!);

async function main() {
  const program = async () => {
    const module = await import(file);
    const exported = module.default ?? module;
    return name ? exported[name](params) : { ...exported };
  };
  const stack = await LocalWorkspace.createOrSelectStack({ stackName: 'test', projectName, program }, { workDir });
  for (const [key, value] of Object.entries(config)) await stack.setConfig(key, { value: value as string });

  const steps: { op: string; name: string; inputs?: unknown }[] = [];
  const onEvent = ({ resourcePreEvent }: EngineEvent) => {
    const step = resourcePreEvent?.metadata;
    if (step?.type.startsWith('kubernetes:'))
      steps.push({ op: step.op, name: step.urn.split('::').at(-1)!, inputs: step.new?.inputs });
  };
  let error: string | undefined;
  let outputs = {};
  try {
    const result = await (stack as any)[operation]({ onEvent, color: 'never' });
    outputs = Object.fromEntries(Object.entries<any>(result.outputs ?? {}).map(([key, { value }]) => [key, value]));
  } catch (failure) {
    error = (failure as Error).message;
  }
  process.stdout.write(JSON.stringify({ steps, outputs, error }), () => process.exit(0));
}

void main();
