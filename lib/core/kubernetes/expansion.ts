// The kubelet rewrites `$(NAME)` and `$$` in a container's command, arguments and variables.

const REFERENCE = /(?<!\$)\$\(([-._A-Za-z][-._A-Za-z0-9]*)\)/g;

/** Text that the kubelet will pass on unchanged. */
export function literal(text: string): string {
  return text.replace(/\$(?=[$(])/g, '$$$$');
}

export function referencesIn(text: string): string[] {
  return text.includes('$(') ? [...text.matchAll(REFERENCE)].map((match) => match[1] as string) : [];
}

/** Keeps each reference for which `variableFor` gives a variable, and makes all else literal. */
export function expanding(text: string, variableFor: (name: string) => string | undefined): string {
  return text
    .split(REFERENCE)
    .map((part, index) => {
      if (index % 2 === 0) return literal(part);
      const variable = variableFor(part);
      return variable === undefined ? literal(`$(${part})`) : `$(${variable})`;
    })
    .join('');
}

/** What the kubelet makes of the text, leaving references as they are. */
export function unescaped(text: string): string {
  return text.replace(/\$\$/g, '$');
}
