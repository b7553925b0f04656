import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import { KEYFOLD, REDUX, TANSTACK, TINYBASE } from '../contenders/entrants.js';
import { bundle } from '../harness/bundle.js';
import { formatBytes, formatNumber } from '../harness/format.js';
import {
  isSelected,
  type Findings,
  type RunOptions,
  type Suite,
  type Table,
  type Target,
} from '../harness/suite.js';

/** The names that a module re-exports itself, as Markdown. */
async function listImports(entry: URL): Promise<string> {
  const lists = (await readFile(entry, 'utf8')).match(/(?<=\{)[^}]+/g) ?? [];
  return lists
    .flatMap((list) => list.match(/\w+/g) ?? [])
    .map((name) => `\`${name}\``)
    .join(', ');
}

interface Size {
  readonly minified: number;
  readonly gzipped: number;
  readonly imports: string;
}

/** The size of a module in `imports`, with every dependency but React. */
async function sizeOf(name: string): Promise<Size> {
  const entry = new URL(`imports/${name}.ts`, import.meta.url);
  const code = await bundle(entry, { minify: true, external: /^react(-dom)?($|\/)/ });
  const gzipped = gzipSync(code, { level: 9 }).length;
  return { minified: Buffer.byteLength(code), gzipped, imports: await listImports(entry) };
}

function within(name: string, limit: number, bytes: number): Target {
  const kilobytes = (count: number): string => `${formatNumber(count / 1000)} kB`;
  return { name, goal: `≤ ${kilobytes(limit)}`, measured: kilobytes(bytes), met: bytes <= limit };
}

async function compare({ contenders, progress }: RunOptions): Promise<Table> {
  const rows: string[][] = [];
  for (const entrant of [KEYFOLD, TINYBASE, TANSTACK, REDUX]) {
    if (!isSelected(contenders, entrant.name)) continue;
    progress(entrant.label);
    const variants = { [entrant.name]: entrant.label };
    if (entrant !== REDUX) variants[`${entrant.name}-query`] = `${entrant.label}, with queries`;
    for (const [name, label] of Object.entries(variants)) {
      const { minified, gzipped, imports } = await sizeOf(name);
      const listed = name === entrant.name ? imports : `And ${imports}`;
      rows.push([label, formatBytes(minified), formatBytes(gzipped), listed]);
    }
  }
  const columns = ['', 'Minified', 'And gzipped', 'Imports'];
  return { title: 'With every dependency but React', columns, rows };
}

async function judgeKeyfold(): Promise<Target[]> {
  const gzipped = async (suffix: string): Promise<number> => (await sizeOf(`keyfold${suffix}`)).gzipped;
  const [store, withQueries] = [await gzipped(''), await gzipped('-query')];
  return [
    within('The store and its hooks, with Immer, minified and gzipped', 33_000, store),
    within('The same with queries', 43_000, withQueries),
    within('What `keyfold/query` adds', 10_000, withQueries - store),
    within('What `keyfold/ingest` adds', 6000, (await gzipped('-ingest')) - store),
    within(
      'What `keyfold/outbox` and its hook add to a store with `persist`',
      6000,
      (await gzipped('-outbox')) - (await gzipped('-persist')),
    ),
  ];
}

/** What an indexed store with React hooks, and then its queries, add to an application's download. */
export const suite: Suite = {
  name: 'size',
  title: 'Bundle size',
  run: async (options): Promise<Findings> => ({
    tables: [await compare(options)],
    targets: isSelected(options.contenders, KEYFOLD.name) ? await judgeKeyfold() : [],
  }),
};
