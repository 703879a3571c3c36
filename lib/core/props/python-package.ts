import { basename, join, resolve } from 'node:path';
import { filesBelow } from '../files/read-tree';
import { reportInto, type PendingFinding } from '../findings/finding';
import { INVALID_PROP } from '../findings/rules';
import { isInstance } from '../util/instances';
import { readText } from './text-file';
import * as is from './validators';

/** Where a pod has the packages. All that is below it travels as one volume. */
export const PACKAGES_DIR = '/opt/openflow/packages';

const IDENTIFIER = /^[\p{XID_Start}_]\p{XID_Continue}*$/u;
const KEYWORD =
  /^(False|None|True|and|as|assert|async|await|break|class|continue|def|del|elif|else|except|finally|for|from|global|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield)$/;
const NOT_SOURCE = /^\.|^__pycache__$|\.pyc$|^(Thumbs\.db|desktop\.ini)$/;

/** A directory of Python code from the user's repo, as it was when its prop was checked. */
export class PythonPackage {
  readonly name: string;
  /** The text of each file, by its path in the package. */
  readonly files: Record<string, string>;
  readonly _findings: PendingFinding[] = [];

  constructor(readonly path: string) {
    const report = reportInto(this._findings);
    this.name = basename(resolve(path));
    const paths = filesBelow(path, (name) => NOT_SOURCE.test(name), report);
    this.files = Object.fromEntries(paths.map((file) => [file, readText(join(path, file), report) ?? '']));
    if (this._findings.length > 0) return;
    if (!IDENTIFIER.test(this.name) || KEYWORD.test(this.name)) {
      const fix = 'Rename it with letters, digits and "_", or give the package that is inside it.';
      report(INVALID_PROP, `the directory ${path} has a name that Python cannot import.`, fix);
    } else if (!paths.some((file) => file.endsWith('.py'))) {
      report(INVALID_PROP, `the directory ${path} has no .py file.`, 'Give the directory that has the __init__.py.');
    }
  }
}

const directory = is.pattern('the path of a directory in your repo; a URI belongs in pyFiles', /^(?!\w\w+:\/)\s*\S/);
const readWhole = is.instanceOf(PythonPackage, 'the path of a directory');

/** Takes a path, and gives the package as it is now. */
export const pythonPackage: is.Validator = (value, ...rest) => {
  if (isInstance(value, PythonPackage)) return value;
  return directory(value, ...rest) ? readWhole(new PythonPackage(value as string), ...rest) : undefined;
};
