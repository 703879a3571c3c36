import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { runningPods } from '../support/observe';
import type { PodProcesses } from '../support/processes';

/** Stands in for cAdvisor, which is part of the kubelet: its one series that the NFR needs, from the pods' real processes. */
export async function serveLimits(namespace: string, processes: PodProcesses) {
  const sampleOf = ({ metadata: { name }, spec }: any) => {
    const limits = readFileSync(`/proc/${processes.pidsOf(name)[0]}/limits`, 'utf8');
    const labels = `namespace="${namespace}",pod="${name}",container="${spec.containers[0].name}",ulimit="max_open_files"`;
    return `container_ulimits_soft{${labels}} ${/Max open files +(\d+)/.exec(limits)![1]}\n`;
  };
  const server = createServer((_, response) => {
    runningPods(namespace, 'openflow/workload')
      .then((pods) => pods.map(sampleOf).join(''))
      .then(
        (text) => response.writeHead(200, { 'content-type': 'text/plain; version=0.0.4' }).end(text),
        () => response.writeHead(503).end(),
      );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    job: { job_name: 'limits', static_configs: [{ targets: [`127.0.0.1:${(server.address() as AddressInfo).port}`] }] },
    stop: () => server.close().closeAllConnections(),
  };
}
