import { distance } from 'fastest-levenshtein';

/** The known word that `word` most likely misspells. */
export function nearest(word: string, known: Iterable<string>, maxEdits = 2): string | undefined {
  let best: string | undefined;
  let bestEdits = maxEdits + 1;
  for (const candidate of known) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < bestEdits) [best, bestEdits] = [candidate, edits];
  }
  return best;
}
