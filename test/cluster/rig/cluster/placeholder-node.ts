import { callApi } from './api-client';
import { NODE_NAME } from './network';

/** Gives the scheduler somewhere to put pods. With no kubelet they are bound, and stay Pending. */
export async function createPlaceholderNode(apiServerUrl: string): Promise<void> {
  const capacity = { cpu: '1000', memory: '4Ti', 'ephemeral-storage': '100Ti', pods: '5000' };
  await callApi(`${apiServerUrl}/api/v1/nodes`, {
    apiVersion: 'v1',
    kind: 'Node',
    metadata: { name: NODE_NAME, labels: { 'kubernetes.io/hostname': NODE_NAME, 'kubernetes.io/os': 'linux' } },
    status: { capacity, allocatable: capacity, conditions: [{ type: 'Ready', status: 'True' }] },
  });
}
