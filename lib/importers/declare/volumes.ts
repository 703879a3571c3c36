import { parseQuantity } from '../../core/kubernetes/quantity';
import { K8S, SPARK_ROLES } from '../../spark/conf/spark-conf';
import { mountCall, sizeOf, Use, type Expression, type Fields } from '../expression';
import type { Draft } from './draft';
import { PROP_OF_ROLE } from './typed-props';

type Take = (field: string) => string | undefined;

function sizeFrom(text: string | undefined): Expression {
  const bytes = parseQuantity(text);
  return bytes && bytes % 1024 === 0 ? sizeOf(bytes) : undefined;
}

/** The factory, the arguments between the path and the options, and the options. Nothing for a volume that is amiss. */
function sourceOf(type: string, take: Take): [factory: string, args: Expression[], options: Fields] | undefined {
  const limit = take('options.sizeLimit');
  const size = sizeFrom(limit);
  if (limit !== undefined && size === undefined) return undefined;
  if (type === 'emptyDir') {
    const medium = take('options.medium');
    return medium === undefined || medium === 'Memory'
      ? ['emptyDir', [], { sizeLimit: size, inMemory: medium && true }]
      : undefined;
  }
  if (type === 'persistentVolumeClaim') {
    const [claim, storageClass] = [take('options.claimName'), take('options.storageClass')];
    if (claim === 'OnDemand' && storageClass && size) return ['onDemandClaim', [], { storageClass, size }];
    return claim && !storageClass && !size && !/OnDemand|SPARK_EXECUTOR_ID/.test(claim)
      ? ['claim', [claim], {}]
      : undefined;
  }
  const path = size ? undefined : take('options.path');
  if (type === 'hostPath' && path) return ['hostPath', [], { hostPath: path, type: take('options.type') }];
  const server = take('options.server');
  return type === 'nfs' && path && server ? ['nfs', [], { server, serverPath: path }] : undefined;
}

function mountOf(type: string, fields: Map<string, string>): Expression {
  const take: Take = (field) => {
    const value = fields.get(field)?.trim() || undefined;
    fields.delete(field);
    return value;
  };
  const [path, readOnly = 'false', subPath, subPathExpr] = ['path', 'readOnly', 'subPath', 'subPathExpr'].map((field) =>
    take(`mount.${field}`),
  );
  const source = sourceOf(type, take);
  if (!source || !path || fields.size > 0 || !/^(true|false)$/i.test(readOnly)) return undefined;
  const [factory, args, own] = source;
  const options = { ...own, readOnly: /true/i.test(readOnly) || undefined, subPath, subPathExpr };
  return mountCall(factory, [path, ...args], options);
}

/** Turns the properties of each volume into one `Mount`. What is amiss stays raw, for the library to report. */
export function liftVolumes(draft: Draft): void {
  for (const role of SPARK_ROLES) {
    const [prefix, secrets] = [`${K8S}.${role}.volumes.`, `${K8S}.${role}.secrets.`];
    const groups = new Map<string, Map<string, string>>();
    const lift = (name: string, keys: string[], mount: Expression): void => {
      const at = draft.conf.get(keys[0] ?? '')?.at;
      if (at) draft.submission.clues.set(`"${name}"`, at);
      draft.lift(keys, [PROP_OF_ROLE[role], 'volumes', name], mount);
    };
    for (const [key, { value }] of [...draft.conf].sort(([a], [b]) => (a < b ? -1 : 1))) {
      if (key.startsWith(secrets)) {
        const secret = key.slice(secrets.length);
        lift(`${secret.replaceAll('.', '-')}-volume`, [key], Use.call('Mount.secret', value, secret));
      } else if (key.startsWith(prefix)) {
        const [type, name, ...field] = key.slice(prefix.length).split('.');
        const id = `${type}.${name}`;
        groups.set(id, (groups.get(id) ?? new Map<string, string>()).set(field.join('.'), value));
      }
    }
    for (const [id, fields] of groups) {
      const [type = '', name = ''] = id.split('.');
      lift(
        name,
        [...fields.keys()].map((field) => `${prefix}${id}.${field}`),
        mountOf(type, fields),
      );
    }
  }
}
