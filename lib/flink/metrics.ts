import { FLINK } from './descriptor';

export const FLINK_METRICS = FLINK.metrics;
