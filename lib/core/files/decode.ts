import { isUtf8 } from 'node:buffer';

/** What Windows-1252 has in place of Latin-1's control characters. Some Node releases decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** The UTF-16 encoding that a byte-order mark names. */
export const markedEncoding = (bytes: Buffer): string | undefined =>
  ({ fffe: 'utf-16le', feff: 'utf-16be' })[bytes.toString('hex', 0, 2)];

function utf16Of(bytes: Buffer): string | undefined {
  const marked = markedEncoding(bytes);
  if (marked || bytes.length < 4 || bytes.length % 2 > 0) return marked;
  // Without a mark, it shows in the zero half of its first characters, which are ASCII in any of these formats.
  return { '0101': 'utf-16le', '1010': 'utf-16be' }[[...bytes.subarray(0, 4)].map((byte) => +(byte === 0)).join('')];
}

const encodingOf = (bytes: Buffer): string | undefined => utf16Of(bytes) ?? (isUtf8(bytes) ? 'utf-8' : undefined);

export const isUnicode = (bytes: Buffer): boolean => encodingOf(bytes) !== undefined;

/** A settings file as text with `\n` line ends, whichever editor saved it. What is not Unicode is Windows-1252. */
export function decodeSettings(bytes: Buffer): string {
  const encoding = encodingOf(bytes);
  const text = encoding
    ? new TextDecoder(encoding).decode(bytes)
    : bytes.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252.charAt(char.charCodeAt(0) - 0x80));
  return text.replace(/\r\n?/g, '\n');
}
