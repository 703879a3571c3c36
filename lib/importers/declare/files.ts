import { statSync } from 'node:fs';
import { referencesIn } from '../../core/kubernetes/expansion';
import { Language } from '../../core/props/main';
import { K8S, SPARK_ROLES } from '../../spark/conf/spark-conf';
import { splitList } from '../../spark/conf/values';
import { fieldAt, Use, type Expression } from '../expression';
import { INVALID_SETTING, NOT_CARRIED_OVER } from '../rules';
import { findBeside, MAX_FILE_BYTES, reportMissing } from '../source';
import type { Written } from '../submission';
import type { Draft } from './draft';

/** A script on the submitting machine that is here too, and can travel with the manifests. */
function scriptBeside(path: Written): string | undefined {
  const found = /^(file:|(?![a-z][a-z0-9+.-]+:)).*\.(py|r|R)$/s.test(path.value) ? findBeside(path) : undefined;
  const stats = found === undefined ? undefined : statSync(found);
  return stats?.isFile() && stats.size <= MAX_FILE_BYTES ? found : undefined;
}

/** The kubelet expanded $(NAME) where the driver had such a variable. */
function argumentOf(text: string, { conf, props }: Draft): Expression {
  const isVariable = (name: string): boolean =>
    /^SPARK_(APPLICATION_ID|DRIVER_BIND_ADDRESS)$/.test(name) ||
    [`${K8S}.driverEnv.${name}`, `${K8S}.driver.secretKeyRef.${name}`].some((key) => conf.has(key)) ||
    fieldAt(props, ['driver', 'env', name]) !== undefined;
  return referencesIn(text).some(isVariable) ? Use.call('Value.expand', text) : text;
}

export function setProgram(draft: Draft): void {
  const { submission, options } = draft;
  const given = (value: string | undefined, name: string): Written | undefined =>
    value === undefined ? undefined : { value, name, at: submission.at };
  const main = given(options.main, '--main') ?? submission.main;
  const className = given(options.className, '--class') ?? submission.className;
  if (!main) {
    if (className)
      draft.report(INVALID_SETTING, className.at, 'It has a main class, and no main file.', 'Pass --main URI.');
    return;
  }
  const byEnding = /\.py$/.test(main.value) ? Language.PYTHON : /\.[rR]$/.test(main.value) ? Language.R : Language.JVM;
  const script = scriptBeside(main);
  const factory = { [Language.JVM]: 'jar', [Language.PYTHON]: 'python', [Language.R]: 'r' }[byEnding];
  const program = script
    ? Use.call('Main.script', script)
    : Use.call(`Main.${factory}`, main.value, byEnding === Language.JVM ? className?.value : undefined);
  draft.set(['main'], program, { name: 'The main file', ...main });
  if (className && byEnding !== Language.JVM) {
    draft.report(NOT_CARRIED_OVER, className.at, 'The main class is left out: a script has none.', 'Remove it.');
  }
  if ((submission.language ?? byEnding) !== byEnding && options.main === undefined) {
    const cause = `It says that it is in ${submission.language}, and Spark goes by the ending of its main file.`;
    draft.report(NOT_CARRIED_OVER, main.at, cause, 'Correct the type or the file.');
  }
  if (submission.args.length > 0)
    draft.set(
      ['args'],
      submission.args.map(({ value }) => argumentOf(value, draft)),
    );
  if (submission.proxyUser) draft.set(['proxyUser'], submission.proxyUser.value, submission.proxyUser);

  // Other files stay as they are named: one may be a key, and must not end up in a ConfigMap.
  const modules = draft.conf.get('spark.submit.pyFiles');
  const carried = splitList(modules?.value).map((value) => {
    const path = modules && scriptBeside({ ...modules, value });
    return path ? Use.call('TextFile.fromPath', path) : value;
  });
  if (carried.length > 0) draft.lift(['spark.submit.pyFiles'], ['dependencies', 'pyFiles'], carried);
}

/** Points the settings that are read at synthesis to the files in the repo. */
export function findTemplates(draft: Draft): void {
  for (const key of [...SPARK_ROLES.map((role) => `${K8S}.${role}.podTemplateFile`), `${K8S}.kerberos.krb5.path`]) {
    const written = draft.take(key);
    const found = written && findBeside(written);
    if (written && found) draft.conf.set(key, { ...written, value: found });
    else if (written) reportMissing(written, draft.report);
  }
}
