export { ChartDeployment, type ChartDeploymentArgs, type ResolvedInputs } from './chart-deployment';
