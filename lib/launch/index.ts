export { ParameterError } from '../cli/launching/parameter-error';
export { launch } from './launch';
export type { LaunchedRun, LaunchOptions, RunProblem, RunResult } from './types';
