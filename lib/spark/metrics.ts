import { SPARK } from './descriptor';

export const SPARK_METRICS = SPARK.metrics;
