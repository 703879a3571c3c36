import { reply, serve } from './support';

export const series = (name: string, value: number | string, labels: object = {}) => ({
  metric: { __name__: `openflow:${name}`, namespace: 'data', openflow_cluster: 'main', ...labels },
  value: [0, String(value)],
});

export function workload(name: string, state?: string, restarts = 0, scope: object = {}) {
  const labels = { workload: name, ...scope };
  return [
    series('workload_open_files_target', 4096, labels),
    series('workload_restarts', restarts, labels),
    ...(state ? [series('workload_ulimits_state', 1, { ...labels, state })] : []),
    ...(state ? [series('workload_open_files_limit', state === 'below' ? 1024 : 8192, labels)] : []),
  ];
}

export const vector = (result: unknown[]) => ({ status: 'success', data: { resultType: 'vector', result } });

/** Answers with the series whose names the query asks for, and returns the flags that lead to it. */
export async function prometheus(...all: (ReturnType<typeof series> | ReturnType<typeof series>[])[]) {
  const url = await serve(({ searchParams }, response) => {
    const names = /__name__=~"(.*?)"/.exec(searchParams.get('query')!)![1]!.split('|');
    reply(response, vector(all.flat().filter(({ metric }) => names.includes(metric.__name__))));
  });
  return ['--prometheus', url];
}
