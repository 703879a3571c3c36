import { createHash } from 'node:crypto';
import { NFR_NAMES, Series } from './nfr';
import type { Scope } from './promql';
import { BY_CAUSE } from './restart-rules';
import { RUN } from './run-rules';

// Grafana's JSON model. The order of the keys is in users' manifests, so keep it.

type Query = readonly [expr: string, legend: string];
type Panel = (place: { x: number; y: number }) => object;

const datasource = { type: 'prometheus', uid: '${datasource}' };
const PANEL = { transparent: false, repeatDirection: 'h' };
const [WIDTH, HEADLINE_HEIGHT, GRAPH_HEIGHT] = [12, 5, 9];

const DATASOURCE_VARIABLE = {
  ...{ type: 'datasource', name: 'datasource', skipUrlSync: false, multi: false, allowCustomValue: true },
  ...{ includeAll: false, auto: false, auto_min: '10s', auto_count: 30, label: 'Prometheus', query: 'prometheus' },
};
const HEADLINE_OPTIONS = {
  ...{ graphMode: 'area', colorMode: 'value', justifyMode: 'auto', textMode: 'auto', wideLayout: true },
  ...{
    showPercentChange: false,
    reduceOptions: { calcs: [] },
    percentChangeColorMode: 'standard',
    orientation: 'auto',
  },
};
const GRAPH_OPTIONS = {
  legend: { displayMode: 'list', placement: 'bottom', showLegend: false, calcs: [] },
  tooltip: { mode: 'single', sort: 'asc' },
};

function thresholds(below: string, value: number, from: string): object {
  const steps = [
    { value: null, color: below },
    { value, color: from },
  ];
  return { mode: 'absolute', steps };
}

function graph(title: string, queries: readonly Query[], unit?: string): Panel {
  return (place) => ({
    type: 'timeseries',
    ...PANEL,
    options: GRAPH_OPTIONS,
    fieldConfig: { defaults: { custom: {}, min: 0, unit }, overrides: [] },
    title,
    datasource,
    gridPos: { h: GRAPH_HEIGHT, w: WIDTH, ...place },
    targets: queries.map(([expr, legendFormat], at) => ({
      expr,
      refId: 'AB'[at],
      legendFormat,
      range: true,
      instant: false,
    })),
  });
}

function headline(title: string, expr: string, thresholds: object, unit?: string): Panel {
  return (place) => ({
    type: 'stat',
    ...PANEL,
    options: HEADLINE_OPTIONS,
    title,
    datasource,
    gridPos: { h: HEADLINE_HEIGHT, w: WIDTH, ...place },
    fieldConfig: { defaults: { noValue: 'unknown', unit, thresholds }, overrides: [] },
    targets: [{ expr, refId: 'A', instant: true, range: false }],
  });
}

/** Two to a row, of which the first has the headlines. */
function placed(panel: Panel, at: number): object {
  const row = Math.floor(at / 2);
  return panel({ x: (at % 2) * WIDTH, y: row === 0 ? 0 : HEADLINE_HEIGHT + (row - 1) * GRAPH_HEIGHT });
}

export function dashboard(scope: Scope): object {
  const { namespace, cluster, maxRestarts, minUlimitsPercent } = scope.plan;
  const whenKnown = `${scope.own(Series.clusterRestarts)} unless on () (${scope.own(Series.missing)} or ${scope.own(Series.restartsUnknown)})`;
  const panels = [
    headline(NFR_NAMES.restarts, whenKnown, thresholds('green', maxRestarts + 1, 'red')),
    headline(
      NFR_NAMES.ulimits,
      scope.own(Series.clusterPercent),
      thresholds('red', minUlimitsPercent, 'green'),
      'percent',
    ),
    graph('Restarts by workload', [[scope.own(Series.restarts), '{{workload}}']]),
    graph('Running workloads by ulimits', [[`count by (state) (${scope.own(Series.state)})`, '{{state}}']]),
    graph('Restarts by cause', [[`sum by (cause) (${scope.own(BY_CAUSE)})`, '{{cause}}']]),
    graph('Limit on open files', [
      [scope.own(Series.limit), '{{workload}}'],
      [scope.own(Series.target), '{{workload}} target'],
    ]),
    graph('Open files, of the limit', [[scope.own(Series.used), '{{workload}}']], 'percentunit'),
    graph('Runs by state', [[`count by (workload, state) (${scope.own(RUN)})`, '{{workload}} {{state}}']]),
  ];
  return {
    ...{ timezone: 'browser', editable: true, graphTooltip: 0, fiscalYearStartMonth: 0, schemaVersion: 42 },
    templating: { list: [DATASOURCE_VARIABLE] },
    annotations: {},
    title: `Openflow NFRs: ${namespace}/${cluster}`,
    // Grafana allows a uid of 40 characters.
    uid: `openflow-${createHash('sha256').update(`${namespace}/${cluster}`).digest('hex').slice(0, 16)}`,
    tags: ['openflow'],
    refresh: '1m',
    panels: panels.map(placed),
  };
}
