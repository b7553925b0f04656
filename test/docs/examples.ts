import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const BLOCK = /^```(tsx?)( norun)?\n(.*?)^```$/gms;
const CLAIM = /^([ \t]*)(\S.*); \/\/ => (.+)$/gm;

export const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter((page) =>
  page.endsWith('.md'),
);

/** Writes each TypeScript block of the docs to a module in which `value; // => expected` is an assertion. */
export function extractExamples(folder: string) {
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  return pages.flatMap((page) => {
    const text = readFileSync(page, 'utf8').replaceAll('\r\n', '\n');
    return [...text.matchAll(BLOCK)].map(({ 1: language, 2: norun, 3: code, index }) => {
      const line = text.slice(0, index).split('\n').length;
      const file = join(folder, `${page.replace(/\W/g, '-')}-${line}.${language}`);
      const asserted = code.replace(CLAIM, '$1expect($2).toEqual($3);');
      writeFileSync(file, `import { expect } from 'vitest'; ${asserted}`);
      const unread = asserted.split('\n').filter((codeLine) => codeLine.includes('// =>'));
      return { name: `${page}:${line}`, file, runs: !norun, unread };
    });
  });
}
