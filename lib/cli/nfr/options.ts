import { parseArgs } from 'node:util';
import { DEFAULT_OBJECTIVES } from '../../monitoring/nfr';
import { CliError } from '../errors';

export interface NfrOptions {
  readonly prometheus?: URL;
  readonly tokenFile?: string;
  readonly kubeconfig?: string;
  readonly context?: string;
  readonly namespace?: string;
  readonly cluster?: string;
  readonly json: boolean;
  readonly watch: boolean;
  readonly intervalSeconds: number;
  readonly windowSeconds: number;
  readonly timeoutSeconds: number;
  readonly maxRestarts?: number;
  readonly minUlimitsPercent?: number;
}

const TEXT = { type: 'string' } as const;
const FLAGS = {
  prometheus: TEXT,
  'token-file': TEXT,
  kubeconfig: TEXT,
  context: TEXT,
  namespace: { ...TEXT, short: 'n' },
  cluster: TEXT,
  output: { ...TEXT, short: 'o' },
  watch: { type: 'boolean' },
  interval: TEXT,
  window: TEXT,
  timeout: TEXT,
  'max-restarts': TEXT,
  'min-ulimits-percent': TEXT,
  help: { type: 'boolean', short: 'h' },
} as const;
type Flag = keyof typeof FLAGS;
type Given = ReadonlyMap<Flag, string>;

const SEE_HELP = 'See "openflow nfr --help".';
const UNIT_SECONDS: Readonly<Record<string, number>> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86400 };
/** Node fires a longer timer at once. */
const MAX_TIMER_DAYS = 24;

/** The options, or `help` where that is asked for. */
export function parseOptions(args: readonly string[]): NfrOptions | 'help' {
  const given = readFlags(args);
  if (given.has('help')) return 'help';
  refuseIdleFlags(given);
  const text = (flag: Flag, allowed: string, pattern: RegExp): string | undefined => {
    const value = given.get(flag);
    if (value !== undefined && !pattern.test(value)) throw invalid(flag, value, allowed);
    return value;
  };
  const number = (...check: Parameters<typeof text>): number | undefined =>
    given.has(check[0]) ? Number(text(...check)) : undefined;
  // In PromQL any name is quoted. A path or a label selector has no quoting.
  const name = (flag: Flag): string | undefined =>
    given.has('prometheus') ? given.get(flag) : text(flag, 'a Kubernetes name', /^[a-z\d]([-\w.]*[a-z\d])?$/i);

  return {
    prometheus: urlOf(given.get('prometheus')),
    tokenFile: given.get('token-file'),
    kubeconfig: given.get('kubeconfig'),
    context: given.get('context'),
    namespace: name('namespace'),
    cluster: name('cluster'),
    json: text('output', 'table or json', /^(table|json)$/) === 'json',
    watch: given.has('watch'),
    intervalSeconds: seconds(given, 'interval', MAX_TIMER_DAYS) ?? 30,
    windowSeconds: seconds(given, 'window', 3650) ?? DEFAULT_OBJECTIVES.windowSeconds,
    timeoutSeconds: seconds(given, 'timeout', MAX_TIMER_DAYS) ?? 30,
    maxRestarts: number('max-restarts', 'a whole number of 0 or more', /^\d{1,15}$/),
    minUlimitsPercent: number('min-ulimits-percent', 'a number from 0 to 100', /^(100(\.0+)?|\d\d?(\.\d+)?)$/),
  };
}

// Strict parsing would let a repeated flag win silently, and would quote a stray argument, which may be a token.
function readFlags(args: readonly string[]): Given {
  const given = new Map<Flag, string>();
  for (const token of parseArgs({ args: [...args], options: FLAGS, strict: false, tokens: true }).tokens) {
    if (token.kind !== 'option') throw new CliError('nfr', `argument ${token.index + 1} is not a flag`, SEE_HELP);
    const { rawName, value, inlineValue } = token;
    if (!Object.hasOwn(FLAGS, token.name)) throw new CliError(rawName, 'there is no such flag', SEE_HELP);
    const flag = token.name as Flag;
    if (given.has(flag)) throw new CliError(rawName, 'it is given twice', 'Give it once.');
    if (FLAGS[flag].type === 'boolean') {
      if (value !== undefined) throw new CliError(rawName, 'it takes no value', SEE_HELP);
    } else if (!value || (!inlineValue && value.startsWith('--'))) {
      throw new CliError(rawName, 'it needs a value', SEE_HELP);
    }
    given.set(flag, value ?? '');
  }
  return given;
}

function refuseIdleFlags(given: Given): void {
  const refuse = (flag: Flag, cause: string, fix: string): void => {
    if (given.has(flag)) throw new CliError(`--${flag}`, cause, fix);
  };
  if (given.has('prometheus')) {
    refuse('window', 'with --prometheus the recording rules fix the window', 'Leave it out, or change the rules.');
    for (const flag of ['kubeconfig', 'context'] as const) {
      refuse(flag, 'with --prometheus the Kubernetes API is not read', 'Leave one of the two out.');
    }
  } else {
    refuse('token-file', 'it is only for Prometheus', 'Add --prometheus, or put the token in the kubeconfig.');
  }
  if (!given.has('watch')) refuse('interval', 'it is only for --watch', 'Add --watch, or leave it out.');
}

function invalid(flag: Flag, value: string, allowed: string): CliError {
  return new CliError(`--${flag}`, `got ${JSON.stringify(value)}`, `Give ${allowed}.`);
}

function urlOf(text: string | undefined): URL | undefined {
  if (text === undefined) return undefined;
  // The value is not quoted, since credentials cannot be told from the rest of a broken URL.
  if (!/^https?:\/\//i.test(text) || !URL.canParse(text) || /^[^/]*\/\/[^/?#]*[/?#].*@/.test(text)) {
    const fix = 'Give one such as http://localhost:9090, with special characters percent-encoded.';
    throw new CliError('--prometheus', 'it is not an http or https URL', fix);
  }
  return new URL(text);
}

function seconds(given: Given, flag: Flag, maxDays: number): number | undefined {
  const text = given.get(flag);
  if (text === undefined) return undefined;
  const parts = [...text.matchAll(/(\d+)(ms|s|m|h|d)/g)];
  const total = parts.reduce((sum, [, amount, unit = '']) => sum + Number(amount) * (UNIT_SECONDS[unit] ?? 0), 0);
  if (parts.map(([part]) => part).join('') !== text || total <= 0 || total > maxDays * 86400) {
    throw invalid(flag, text, `a duration such as 30s or 1h30m, above zero and at most ${maxDays}d`);
  }
  return total;
}
