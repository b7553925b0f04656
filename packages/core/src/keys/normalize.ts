const NOT_ASCII = /[^ -~]/;

// Only the marks that Latin, Greek and Cyrillic use as accents. In other scripts a mark can be a vowel.
const ACCENTS = /[\u0300-\u036f]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\ufe20-\ufe2f]/g;

// Unicode does not split these into a letter and a mark, but people type them without the stroke.
const STROKED = /[đħıłøŧ]/g;
const UNSTROKED: Readonly<Record<string, string>> = { đ: 'd', ħ: 'h', ı: 'i', ł: 'l', ø: 'o', ŧ: 't' };

/** A `normalize` function: lower case, with final sigma folded and Unicode composed. */
export function ignoreCase(text: string): string {
  const lower = text.toLowerCase();
  // Whether Σ becomes σ or ς depends on what follows it, which would break `startsWith`.
  return NOT_ASCII.test(text) ? lower.replaceAll('ς', 'σ').normalize('NFC') : lower;
}

/** A `normalize` function: `ignoreCase`, with accents and strokes dropped, so `lodz` finds Łódź. */
export function ignoreAccents(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  return ignoreCase(text)
    .normalize('NFD')
    .replace(ACCENTS, '')
    .replace(STROKED, (letter) => UNSTROKED[letter]!)
    .normalize('NFC');
}
