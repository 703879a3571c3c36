const CREDENTIAL_NAME =
  /(passw(or)?d|passphrase|secret|token|credential|(secret|access|api|private|account|shared)[._-]?key)$/i;
const AZURE_CREDENTIAL = /\bfs\.azure\.(account\.key\.|sas\.(?!token\.)|account\.oauth2\.client\.secret\.)/;
const NOT_A_VALUE = /^(|true|false|\$\{[^}]+\}|\$\([^)]+\))$/i;

/** Whether a property or a variable of this name, with this text, holds a credential in clear. */
export function isCredential(name: string, value: string): boolean {
  return (CREDENTIAL_NAME.test(name) || AZURE_CREDENTIAL.test(name)) && !NOT_A_VALUE.test(value);
}

export const CREDENTIAL_FIX = "Keep it in a Secret, and give Value.fromSecret(secret, 'key') in its place.";
