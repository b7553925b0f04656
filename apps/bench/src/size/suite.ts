import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { KEYFOLD, REDUX, TANSTACK, TINYBASE } from '../contenders/entrants.js';
import { bundle } from '../harness/bundle.js';
import { formatBytes } from '../harness/format.js';
import { isSelected, type Suite, type Target } from '../harness/suite.js';

const LIMIT = 22_000;

/** The names that a module re-exports, as Markdown. */
async function listImports(entry: URL): Promise<string> {
  const lists = (await readFile(entry, 'utf8')).match(/(?<=\{)[^}]+/g) ?? [];
  return lists
    .flatMap((list) => list.match(/\w+/g) ?? [])
    .map((name) => `\`${name}\``)
    .join(', ');
}

/** What an indexed store with React hooks adds to an application's download. */
export const suite: Suite = {
  name: 'size',
  title: 'Bundle size',
  async run({ contenders, progress }) {
    const rows: string[][] = [];
    const targets: Target[] = [];
    for (const entrant of [KEYFOLD, TINYBASE, TANSTACK, REDUX]) {
      if (!isSelected(contenders, entrant.name)) continue;
      progress(entrant.label);
      const entry = new URL(`imports/${entrant.name}.ts`, import.meta.url);
      const code = await bundle(entry, { minify: true, external: /^react(-dom)?($|\/)/ });
      const gzipped = gzipSync(code, { level: 9 }).length;
      rows.push([
        entrant.label,
        formatBytes(Buffer.byteLength(code)),
        formatBytes(gzipped),
        await listImports(entry),
      ]);
      if (entrant !== KEYFOLD) continue;
      targets.push({
        name: 'The store and its hooks, with Immer, minified and gzipped',
        goal: `≤ ${formatBytes(LIMIT)}`,
        measured: formatBytes(gzipped),
        met: gzipped <= LIMIT,
      });
    }
    const columns = ['', 'Minified', 'And gzipped', 'Imports'];
    return { tables: [{ title: 'With every dependency but React', columns, rows }], targets };
  },
};
