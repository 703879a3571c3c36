import { Size } from 'cdk8s';
import type { QuotaOptions } from 'cdk8s-openflow';

/** All that differs between two deployments of the team's jobs. */
export interface Environment {
  readonly namespace: string;
  readonly quota: QuotaOptions;
  readonly bucket: string;
  readonly executors: number;
}

export const staging: Environment = {
  namespace: 'billing-staging',
  quota: { cpu: 8, memory: Size.gibibytes(24) },
  bucket: 'example-billing-staging',
  executors: 2,
};

export const production: Environment = {
  namespace: 'billing-production',
  quota: { cpu: 64, memory: Size.gibibytes(192) },
  bucket: 'example-billing',
  executors: 20,
};
