import { createHash } from 'node:crypto';
import {
  DashboardBuilder,
  DatasourceVariableBuilder,
  ThresholdsConfigBuilder,
  ThresholdsMode,
} from '@grafana/grafana-foundation-sdk/dashboard';
import { DataqueryBuilder } from '@grafana/grafana-foundation-sdk/prometheus';
import { PanelBuilder as Stat } from '@grafana/grafana-foundation-sdk/stat';
import { PanelBuilder as Timeseries } from '@grafana/grafana-foundation-sdk/timeseries';
import { NFR_NAMES, Series } from './nfr';
import type { Scope } from './promql';
import { BY_CAUSE } from './restart-rules';
import { RUN } from './run-rules';

const DATASOURCE = { type: 'prometheus', uid: '${datasource}' };

function thresholds(below: string, value: number, from: string): ThresholdsConfigBuilder {
  const steps = [
    { value: null, color: below },
    { value, color: from },
  ];
  return new ThresholdsConfigBuilder().mode(ThresholdsMode.Absolute).steps(steps);
}

function graph(title: string, ...queries: [expr: string, legend: string][]): Timeseries {
  const targets = queries.map(([expr, legend], index) =>
    new DataqueryBuilder().refId('AB'.charAt(index)).expr(expr).legendFormat(legend).range(),
  );
  return new Timeseries().title(title).datasource(DATASOURCE).span(12).min(0).targets(targets);
}

function headline(title: string, expr: string): Stat {
  const query = new DataqueryBuilder().refId('A').expr(expr).instant();
  return new Stat().title(title).datasource(DATASOURCE).span(12).height(5).noValue('unknown').withTarget(query);
}

export function dashboard(scope: Scope): object {
  const { namespace, cluster, maxRestarts, minUlimitsPercent } = scope.plan;
  const whenKnown = `${scope.own(Series.clusterRestarts)} unless on () (${scope.own(Series.missing)} or ${scope.own(Series.restartsUnknown)})`;
  return (
    new DashboardBuilder(`Openflow NFRs: ${namespace}/${cluster}`)
      // Grafana allows a uid of 40 characters.
      .uid(`openflow-${createHash('sha256').update(`${namespace}/${cluster}`).digest('hex').slice(0, 16)}`)
      .tags(['openflow'])
      .refresh('1m')
      .withVariable(new DatasourceVariableBuilder('datasource').label('Prometheus').type('prometheus'))
      .withPanel(headline(NFR_NAMES.restarts, whenKnown).thresholds(thresholds('green', maxRestarts + 1, 'red')))
      .withPanel(
        headline(NFR_NAMES.ulimits, scope.own(Series.clusterPercent))
          .unit('percent')
          .thresholds(thresholds('red', minUlimitsPercent, 'green')),
      )
      .withPanel(graph('Restarts by workload', [scope.own(Series.restarts), '{{workload}}']))
      .withPanel(graph('Running workloads by ulimits', [`count by (state) (${scope.own(Series.state)})`, '{{state}}']))
      .withPanel(graph('Restarts by cause', [`sum by (cause) (${scope.own(BY_CAUSE)})`, '{{cause}}']))
      .withPanel(
        graph(
          'Limit on open files',
          [scope.own(Series.limit), '{{workload}}'],
          [scope.own(Series.target), '{{workload}} target'],
        ),
      )
      .withPanel(graph('Open files, of the limit', [scope.own(Series.used), '{{workload}}']).unit('percentunit'))
      .withPanel(graph('Runs by state', [`count by (workload, state) (${scope.own(RUN)})`, '{{workload}} {{state}}']))
      .build()
  );
}
