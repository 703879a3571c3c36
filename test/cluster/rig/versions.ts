export const SPARK_VERSIONS = { '4.1': '4.1.4', '3.5': '3.5.10' } as const;
export type SparkLine = keyof typeof SPARK_VERSIONS;

/** Must agree with programs/kubernetes/go.mod. */
export const KUBERNETES_VERSION = 'v1.34.4';

/** The images on the test node. No registry serves them, so pods must not use the pull policy `Always`. */
export const images = {
  spark41: `openflow.test/spark:${SPARK_VERSIONS['4.1']}`,
  spark35: `openflow.test/spark:${SPARK_VERSIONS['3.5']}`,
  pause: 'openflow.test/pause:1',
} as const;
