import { freePorts } from '../free-ports';
import { callApi } from './api-client';
import { NODE_NAME } from './network';

/** Gives the scheduler somewhere to put pods. With no kubelet they are bound, and stay Pending. */
export async function createPlaceholderNode(apiServerUrl: string): Promise<void> {
  const capacity = { cpu: '1000', memory: '4Ti', 'ephemeral-storage': '100Ti', pods: '5000' };
  const { unusedPort } = await freePorts('unusedPort');
  await callApi(`${apiServerUrl}/api/v1/nodes`, {
    apiVersion: 'v1',
    kind: 'Node',
    metadata: { name: NODE_NAME, labels: { 'kubernetes.io/hostname': NODE_NAME, 'kubernetes.io/os': 'linux' } },
    status: {
      capacity,
      allocatable: capacity,
      conditions: [{ type: 'Ready', status: 'True' }],
      // Flink's client looks for a node's address to print the URL of a NodePort Service.
      addresses: [{ type: 'InternalIP', address: '127.0.0.1' }],
      // With the default port, `kubectl logs` would call a kubelet that the machine itself may run.
      daemonEndpoints: { kubeletEndpoint: { Port: unusedPort } },
    },
  });
}
