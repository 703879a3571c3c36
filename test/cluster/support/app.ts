// The program that `cdk8s synth` runs for a suite: one exported function of a module, given a chart and parameters.
import { App, Chart } from 'cdk8s';

const { file, name, params } = JSON.parse(process.env.SCENARIO as string);

import(file).then((scenarios) => {
  const app = new App();
  (scenarios.default ?? scenarios)[name](new Chart(app, 'analytics'), params);
  app.synth();
});
