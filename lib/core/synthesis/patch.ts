import { JsonPatch } from 'cdk8s';
import { messageOf, type Report } from '../findings/finding';
import { canonical } from '../util/json';
import { RENDER_FAILED } from '../findings/rules';

/** The document with the patches that fit it. A patch that does not fit is reported and skipped. */
export function patched<T>(document: T, patches: readonly JsonPatch[], subject: string, report: Report): T {
  return patches.length > 0 ? canonical(patchedKeepingNulls(document, patches, subject, report)) : document;
}

/** As `patched`, with each field that a patch sets to null. It tells `kubectl apply` to clear that field. */
export function patchedKeepingNulls<T>(document: T, patches: readonly JsonPatch[], subject: string, report: Report): T {
  return patches.reduce((current, patch) => {
    const { op, path } = patch._toJson() as { op: string; path: string };
    try {
      // cdk8s lets these two succeed on a missing field, where a misspelt path would go unnoticed.
      if ((op === 'remove' || op === 'replace') && valueAt(current, path) === undefined) {
        throw new Error('there is no such field');
      }
      if (valueAt(current, path.slice(0, path.lastIndexOf('/'))) === undefined) {
        throw new Error('the field above it does not exist');
      }
      return JsonPatch.apply(JSON.parse(JSON.stringify(current)), patch) as T;
    } catch (error) {
      report(
        RENDER_FAILED,
        `The JSON patch "${op} ${path}" does not fit ${subject}: ${messageOf(error).split('\n')[0]}.`,
        'Take the path from the synthesized object, and add a missing parent first.',
      );
      return current;
    }
  }, document);
}

/** Puts the nulls of `verbatim` back into a document that was made from it. */
export function restoreNulls<T>(document: T, verbatim: unknown): T {
  if (typeof document !== 'object' || document === null || typeof verbatim !== 'object') return document;
  const fields = document as Record<string, unknown>;
  for (const [key, field] of Object.entries(verbatim ?? {})) {
    if (field === null) fields[key] = null;
    else restoreNulls(fields[key], field);
  }
  return document;
}

function valueAt(document: unknown, pointer: string): unknown {
  return pointer
    .split('/')
    .slice(1)
    .map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'))
    .reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], document);
}
