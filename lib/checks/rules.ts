import { Rule } from '../core/finding';

export const DUPLICATE_OBJECT = Rule.waivableError(
  'duplicate-object',
  'Two objects have the same kind, namespace and name, so one would overwrite the other.',
);
export const DUPLICATE_WORKLOAD = Rule.error(
  'duplicate-workload',
  'Two workloads in one namespace have the same name, so their labels would select each other.',
);
export const UNRESOLVED_OUTPUT = Rule.error(
  'unresolved-output',
  'A Pulumi Output was turned into text, which gives a warning in place of its value.',
);
export const INVALID_POD = Rule.error(
  'invalid-pod',
  'The API server would refuse a pod, or the kubelet could not start it.',
);
export const REQUEST_ABOVE_LIMIT = Rule.error('request-above-limit', 'A container requests more than its own limit.');
export const POD_SECURITY = Rule.waivableError(
  'pod-security',
  'A pod breaks the Pod Security level that applies to it.',
);
export const QUOTA_EXCEEDED = Rule.waivableError(
  'quota-exceeded',
  'The leader and the initial workers alone need more than a ResourceQuota allows.',
);
export const QUOTA_CAPS_GROWTH = Rule.warning(
  'quota-caps-growth',
  'A workload may ask for more workers than a ResourceQuota allows.',
);
export const QUOTA_NEEDS_RESOURCES = Rule.waivableError(
  'quota-needs-resources',
  'A container lacks a request or a limit that a ResourceQuota insists on.',
);
export const LIMIT_RANGE = Rule.waivableError('limit-range', 'A pod is outside what a LimitRange admits.');
