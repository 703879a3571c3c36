import { parseArgs } from 'node:util';
import { nearest } from '../core/findings/suggest';
import { append } from '../core/util/collections';
import { CliError, HelpRequest } from './errors';

export interface FlagSpec {
  readonly type: 'string' | 'boolean';
  readonly short?: string;
  readonly multiple?: boolean;
}

type Specs<Name extends string> = Readonly<Record<Name, FlagSpec>>;

export const TEXT = { type: 'string' } as const;
export const SWITCH = { type: 'boolean' } as const;

/** A command's arguments. A switch has the value `''`. */
export class Flags<Name extends string> {
  readonly operands: string[] = [];
  private readonly given = new Map<string, string[]>();

  /** Strict parsing would let a repeated flag win silently, and would quote a stray argument, which may be a token. */
  constructor(command: string, args: readonly string[], specs: Specs<Name>, help: string, takesOperands = true) {
    const options: Record<string, FlagSpec> = { ...specs, help: { ...SWITCH, short: 'h' } };
    const seeHelp = `See "openflow ${command} --help".`;
    for (const token of parseArgs({ args: [...args], options, strict: false, tokens: true }).tokens) {
      if (token.kind !== 'option') {
        if (!takesOperands) throw new CliError(command, `argument ${token.index + 1} is not a flag`, seeHelp);
        if (token.kind === 'positional') this.operands.push(token.value);
        continue;
      }
      const { name, rawName, value, inlineValue } = token;
      const spec = Object.hasOwn(options, name) ? options[name] : undefined;
      const meant = !spec && name.length > 1 && nearest(name, Object.keys(options));
      if (!spec) throw new CliError(rawName, 'there is no such flag', meant ? `Did you mean --${meant}?` : seeHelp);
      if (this.given.has(name) && !spec.multiple) throw new CliError(rawName, 'it is given twice', 'Give it once.');
      if (spec.type === 'boolean') {
        if (value !== undefined) throw new CliError(rawName, 'it takes no value', seeHelp);
      } else if (!value || (!inlineValue && value.startsWith('--'))) {
        throw new CliError(rawName, 'it needs a value', seeHelp);
      }
      append(this.given, name, value ?? '');
    }
    if (this.given.has('help')) throw new HelpRequest(help);
  }

  has(name: Name): boolean {
    return this.given.has(name);
  }

  get(name: Name): string | undefined {
    return this.given.get(name)?.[0];
  }

  all(name: Name): string[] {
    return this.given.get(name) ?? [];
  }
}
