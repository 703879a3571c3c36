const CREDENTIAL_NAME =
  /(passw(or)?d|passphrase|secret|token|credential|(secret|access|api|private|account|shared)[._-]?key|[._-](pass|pwd|user[._]info))$/i;
const AZURE_CREDENTIAL = /\bfs\.azure\.(account\.key\.|sas\.(?!token\.)|account\.oauth2\.client\.secret\.)/;
const NOT_A_VALUE = /^(|true|false|env:OPENFLOW_\w+|\$\{[^}]+\}|\$\([^)]+\))$/i;

const USER_INFO = /(?<=:\/\/[^\s/:@]{0,200}:|jdbc:oracle:\w{1,9}:[^\s/@]{1,200}\/)[^\s/@]{1,500}(?=@)/g;
/** As in a URL's query, a JAAS entry or JSON. */
const ASSIGNMENT = /(?<=(?:passw(?:or)?d|pwd|secret|secret[._-]?key|\bsig|signature)(?:=["']?|": ?"))[^\s&;"']+/gi;
const SHELL_VARIABLE = /^\$[A-Z_][A-Z\d_]*$/;

/** Whether a text has a credential inside it, as a URL or a JVM option may. */
export function embedsCredential(text: string): boolean {
  if (!/@|passw|pwd|secret|sig/i.test(text)) return false;
  const found = [...text.matchAll(USER_INFO), ...text.matchAll(ASSIGNMENT)];
  return found.some(([value]) => !NOT_A_VALUE.test(value) && !SHELL_VARIABLE.test(value));
}

/** Whether a property or a variable of this name, with this text, holds a credential in clear. */
export function isCredential(name: string, value: string): boolean {
  const byName = CREDENTIAL_NAME.test(name) || AZURE_CREDENTIAL.test(name);
  return (byName && !NOT_A_VALUE.test(value)) || embedsCredential(value);
}

/** For every message, since one may quote a URI. */
export function withoutCredentials(text: string): string {
  return text.replace(USER_INFO, '***').replace(ASSIGNMENT, '***');
}

export const CREDENTIAL_FIX = "Keep it in a Secret, and give Value.fromSecret(secret, 'key') in its place.";
