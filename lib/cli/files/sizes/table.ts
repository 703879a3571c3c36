import { columns, painted } from '../../terminal';
import type { PlanRow, Share } from './report';

function aligned(rows: readonly (readonly string[])[], colour: boolean | undefined): string {
  return columns(rows).replace(/^[^\n]*/, (header) => painted(header, 'bold', colour));
}

const nameOf = ({ namespace, name }: PlanRow): string => (namespace ? `${namespace}/${name}` : name);
const requested = ({ cpu = '0', memory = '0', ...others }: Readonly<Record<string, string>>): string[] => [
  cpu,
  memory,
  Object.entries(others)
    .map((pair) => pair.join('='))
    .join(','),
];

function podRows(row: PlanRow): string[][] {
  if (row.pods.length === 0) return [[nameOf(row), 'not in the manifests']];
  const pods = row.pods.map(({ role, count, max, requests, memoryMebibytes }, index) => [
    index === 0 ? nameOf(row) : '',
    role,
    max === count ? String(count) : `${count} to ${max ?? 'any'}`,
    ...requested(requests),
    Object.entries(memoryMebibytes)
      .map((pair) => pair.join(' '))
      .join(' + '),
  ]);
  return [
    ...pods,
    ['', 'at the start', String(row.pods.reduce((sum, { count }) => sum + count, 0)), ...requested(row.requests)],
  ];
}

function shareRows(row: PlanRow, { kind, name, resources }: Share): string[][] {
  const head = [nameOf(row), `${kind} ${name}`];
  if (resources.length === 0) return [[...head, 'no limit known']];
  return resources.map(({ resource, needed, allowed, percent, percentAtMost }) => [
    ...head,
    resource,
    `${needed} of ${allowed}`,
    ...[percent, percentAtMost].map((each) => (each === null ? 'over all' : `${each}%`)),
  ]);
}

export function formatPlan(rows: readonly PlanRow[], colour: boolean | undefined): string {
  let pods = [['WORKLOAD', 'POD', 'COUNT', 'CPU', 'MEMORY', 'OTHER', 'OF WHICH, IN MiB'], ...rows.flatMap(podRows)];
  if (pods.slice(1).every((row) => !row[5])) pods = pods.map((row) => row.filter((_, column) => column !== 5));
  const shares = rows.flatMap((row) => row.shares.flatMap((share) => shareRows(row, share)));
  const second =
    shares.length > 0
      ? aligned([['WORKLOAD', 'COUNTS AGAINST', 'RESOURCE', 'AT THE START', 'SHARE', 'AT MOST'], ...shares], colour)
      : 'No quota or queue is known. Pass their manifests with --with FILE.';
  return `${aligned(pods, colour)}\n\n${second}`;
}
