import type { Manifest } from '../core/kubernetes/types';
import { Labels, MANAGER } from '../core/model/labels';

const SKIP = { 'pulumi.com/skipAwait': 'true' };
/**
 * A condition that holds at once. `skipAwait` would also skip the wait for deletion, and a new run
 * would then start while the old one's pods still work.
 */
const SKIP_UNTIL_DELETED = { 'pulumi.com/waitFor': 'jsonpath={.metadata.uid}' };

/** The annotations that tell the provider what not to wait for. The user's own come first. */
export function waitAnnotations(
  { apiVersion, kind, metadata, spec }: Manifest,
  jobSeconds: number | undefined,
): Record<string, string> {
  if (
    Object.keys(metadata.annotations ?? {}).some((key) => /^pulumi\.com\/(skipAwait|waitFor|timeoutSeconds)$/.test(key))
  )
    return {};
  if (apiVersion === 'batch/v1' && kind === 'Job') {
    const suspended = (spec as { suspend?: boolean } | undefined)?.suspend;
    return jobSeconds === undefined || suspended
      ? SKIP_UNTIL_DELETED
      : { 'pulumi.com/timeoutSeconds': String(jobSeconds) };
  }
  // Volcano refuses a PodGroup until its controller has opened the queue.
  if (kind === 'Queue' && apiVersion.startsWith('scheduling.volcano.sh/'))
    return { 'pulumi.com/waitFor': 'jsonpath={.status.state}=Open' };
  // A claim may bind only when a pod uses it, and that pod waits for the claim.
  if (kind === 'PersistentVolumeClaim') return SKIP;
  if (metadata.labels?.[Labels.MANAGED_BY] !== MANAGER) return {};
  // These get their endpoints from a pod that is created after them, and that may already have ended.
  if (kind === 'Service' || kind === 'Ingress') return SKIP;
  return kind === 'Pod' ? SKIP_UNTIL_DELETED : {};
}
