import { readCities } from './cities.js';
import { createRandom, type Random } from './random.js';
import type { Row } from './row.js';

/** Names a dataset. `spread` has 50 rows to a group; `one-key` has one group and one score for all. */
export type DatasetName =
  { readonly shape: 'spread' | 'one-key'; readonly size: number } | { readonly shape: 'cities' };

/** The rows to load, and how to draw more keys like theirs. */
export interface Dataset {
  readonly rows: readonly Row[];
  drawKeys(random: Random): Pick<Row, 'group' | 'score'>;
}

const ROWS_PER_GROUP = 50;

/** How far apart the scores of a spread dataset lie, on average. */
export const SCORE_SPACING = 10;

/** Makes a dataset. The same name always gives the same rows. */
export function createDataset(name: DatasetName): Dataset {
  if (name.shape === 'cities') return cities();
  if (name.shape === 'one-key') return generate(name.size, () => ({ group: 'everyone', score: 0 }));
  return generate(name.size, (random) => ({
    group: `group-${random(name.size / ROWS_PER_GROUP)}`,
    score: random(name.size * SCORE_SPACING),
  }));
}

/** A unique key that no other serial number gives. */
export function slugFor(serial: number): string {
  return `user${serial}@example.org`;
}

/** A generated row whose id and unique key no other serial number gives. */
export function createRow(serial: number, { group, score }: Pick<Row, 'group' | 'score'>): Row {
  return { id: `u${serial}`, slug: slugFor(serial), group, score, name: `User number ${serial}`, visits: 0 };
}

function generate(size: number, drawKeys: Dataset['drawKeys']): Dataset {
  const random = createRandom(20_011);
  return { rows: Array.from({ length: size }, (_, serial) => createRow(serial, drawKeys(random))), drawKeys };
}

function cities(): Dataset {
  const rows = readCities().map(({ id, name, country, population }) => ({
    id: `c${id}`,
    slug: `${name.toLowerCase()}-${id}`,
    group: country,
    score: population,
    name,
    visits: 0,
  }));
  return {
    rows,
    drawKeys: (random) => ({
      group: rows[random(rows.length)]!.group,
      score: rows[random(rows.length)]!.score,
    }),
  };
}
