import { App } from 'cdk8s';
import { AnalyticsChart } from './analytics';

const app = new App();
new AnalyticsChart(app, 'analytics');
app.synth();
