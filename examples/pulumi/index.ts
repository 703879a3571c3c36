import * as pulumi from '@pulumi/pulumi';
import { ChartDeployment } from 'cdk8s-openflow/pulumi';
import { AnalyticsChart } from '../analytics';

const config = new pulumi.Config();

const deployment = new ChartDeployment('analytics', {
  // Any of these could be another resource's Output, such as the digest of an image that Pulumi builds.
  inputs: { namespace: config.require('namespace'), image: config.require('image') },
  define: (app, inputs) => new AnalyticsChart(app, 'analytics', inputs),
});

export const namespace = deployment.namespaceOf('analytics/Analytics');
export const run = deployment.nameOf('analytics/Analytics/Rollup');
