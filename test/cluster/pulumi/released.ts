import * as k8s from '@pulumi/kubernetes';
import * as pulumi from '@pulumi/pulumi';
import recorded from './released-stack.json';

/**
 * Registers what version 0.1.0 registered for `movable({})`: the same types, names, inputs and options, in the same
 * order. The recording stands for stacks that users have, so it is never made again.
 */
export function released() {
  const parent = new pulumi.ComponentResource('cdk8s-openflow:index:ChartDeployment', 'main');
  const resources = new Map<string, pulumi.Resource>();
  for (const { type, name, inputs, dependsOn, ...options } of recorded) {
    const [, group, version, kind] = /^kubernetes:(\w+).*\/(\w+):(\w+)$/.exec(type)!;
    const Resource = (k8s as any)[group!][version!][kind!];
    const earlier = dependsOn.map((each) => resources.get(each));
    resources.set(name, new Resource(name, inputs, { ...options, parent, dependsOn: earlier }));
  }
  return {};
}
