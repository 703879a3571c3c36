import { isPlainObject } from '../../core/util/json';
import { promText } from '../../monitoring/nfr';
import type { Server } from '../http';
import type { NfrOptions } from './options';

export interface Sample {
  readonly labels: Readonly<Record<string, string | undefined>>;
  readonly value: number;
}

const PATH = '/api/v1/query';

/** Reads all the series in one query, so that they are of one instant. */
export async function querySeries(
  server: Server,
  names: readonly string[],
  { namespace, cluster }: NfrOptions,
): Promise<{ samples: Sample[]; warnings: string[] }> {
  const matchers = [
    `__name__=~${promText(names.join('|'))}`,
    ...(namespace === undefined ? [] : [`namespace=${promText(namespace)}`]),
    ...(cluster === undefined ? [] : [`openflow_cluster=${promText(cluster)}`]),
  ];
  const { status, data, warnings } = await server.json(PATH, { query: `{${matchers.join(',')}}` });
  const garbled = (): Error => server.garbled(PATH, 'the result of an instant query');
  if (status !== 'success' || !isPlainObject(data) || data.resultType !== 'vector' || !Array.isArray(data.result)) {
    throw garbled();
  }
  const samples = data.result.map((item: unknown): Sample => {
    if (!isPlainObject(item) || !isPlainObject(item.metric) || !Array.isArray(item.value)) throw garbled();
    const text: unknown = item.value[1];
    if (typeof text !== 'string' || !/^(NaN|[-+]Inf|-?\d+(\.\d+)?(e[-+]?\d+)?)$/.test(text)) throw garbled();
    if (Object.values(item.metric).some((label) => typeof label !== 'string')) throw garbled();
    return { labels: item.metric as Sample['labels'], value: Number(text.replace('Inf', 'Infinity')) };
  });
  return { samples, warnings: Array.isArray(warnings) ? warnings.map((text) => server.quote(String(text))) : [] };
}
