import { App } from 'cdk8s';
import { BillingChart } from './billing';
import { production, staging } from './environments';

const app = new App();
new BillingChart(app, 'staging', staging);
new BillingChart(app, 'production', production);
app.synth();
