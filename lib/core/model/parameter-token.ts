import type { ParameterSpec } from './launch-contract';

// A parameter travels through the props as text that describes it, so it can stand anywhere inside a string.
// The text is letters and digits alone, which no encoding changes.
const START = '0param0';
const TOKEN = /0param0((?:[0-9a-f]{2})+)z/g;

export function tokenFor(spec: ParameterSpec): string {
  return `${START}${Buffer.from(JSON.stringify(spec)).toString('hex')}z`;
}

/** The text with each parameter replaced. `before` is all that precedes it. */
export function replaceParameters(text: string, replace: (spec: ParameterSpec, before: string) => string): string {
  if (!text.includes(START)) return text;
  return text.replace(TOKEN, (token, hex: string, at: number) => {
    const json = Buffer.from(hex, 'hex').toString();
    return json.startsWith('{"name":') ? replace(JSON.parse(json) as ParameterSpec, text.slice(0, at)) : token;
  });
}

export function parametersIn(text: string): ParameterSpec[] {
  const found: ParameterSpec[] = [];
  replaceParameters(text, (spec) => String(found.push(spec)));
  return found;
}

export function holdsParameter(text: string): boolean {
  return text.includes(START) && parametersIn(text).length > 0;
}

/** Also true of one that a string function has changed, such as `toUpperCase`. */
export const holdsTraceOfParameter = (text: string): boolean => /0param07b22/i.test(text);
