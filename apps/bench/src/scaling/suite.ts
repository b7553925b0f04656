import { KEYFOLD } from '../contenders/entrants.js';
import { formatCount, formatRatio } from '../harness/format.js';
import { isSelected, type Findings, type RunOptions, type Suite } from '../harness/suite.js';
import { atMost, ratioOf } from '../harness/targets.js';
import { Results } from '../measure/results.js';
import { ROW_LABELS, type RowName } from '../measure/rows.js';
import { effortFor, runJob } from '../measure/run.js';

type Shape = 'spread' | 'one-key';

const GROWTH_LIMIT = 3;
const WATCHERS = 20_000;
const WATCHERS_LIMIT = 2;

/** The writes whose cost should hardly grow with the table, on each shape of data. */
const WRITES: Record<Shape, readonly RowName[]> = {
  spread: ['update-plain', 'update-keys', 'insert', 'remove', 'insert-same'],
  'one-key': ['update-plain', 'insert', 'remove', 'rejoin'],
};

const WATCHED_WRITES = [
  { unwatched: 'update-plain', watched: 'watched-plain' },
  { unwatched: 'update-keys', watched: 'watched-keys' },
] as const;

/** One shape of data at a size and at ten times that size. */
interface Growth {
  readonly shape: Shape;
  readonly rows: readonly RowName[];
  readonly small: Results;
  readonly large: Results;
}

function planGrowth(shape: Shape, options: RunOptions): Growth {
  const rows = WRITES[shape].filter((row) => isSelected(options.rows, row));
  return { shape, rows, small: new Results(), large: new Results() };
}

/** One line of a table: a cost before and after something is made harder. */
interface Contrast {
  readonly name: string;
  readonly cells: readonly [before: string, after: string];
  readonly ratio: number | undefined;
}

function contrast(
  name: string,
  [easy, easyRow]: [Results, RowName],
  [hard, hardRow]: [Results, RowName],
): Contrast {
  const ratio = ratioOf(hard.median(hardRow), easy.median(easyRow));
  return { name, cells: [easy.cell(easyRow), hard.cell(hardRow)], ratio };
}

function present(
  title: string,
  columns: readonly string[],
  limit: number,
  contrasts: readonly Contrast[],
): Required<Omit<Findings, 'chart'>> {
  const rows = contrasts.map(({ name, cells, ratio }) => [
    name,
    ...cells,
    ratio === undefined ? '–' : formatRatio(ratio),
  ]);
  return {
    tables: rows.length > 0 ? [{ title, columns: ['', ...columns, 'Ratio'], rows }] : [],
    targets: contrasts.flatMap(({ name, ratio }) =>
      atMost(`${title}: ${name.toLowerCase()}`, limit, ratio ?? 'stopped'),
    ),
  };
}

function largeSizeFor({ sizes, quick }: RunOptions): number {
  const numbers = sizes.filter((size) => size !== 'cities').map(Number);
  return numbers.length > 0 ? Math.max(...numbers) : quick ? 50_000 : 500_000;
}

/** Keyfold against itself: with ten times the rows, and with many idle watchers. */
export const suite: Suite = {
  name: 'scaling',
  title: 'How a write scales',
  async run(options) {
    const size = largeSizeFor(options);
    const watchedWrites = WATCHED_WRITES.filter(({ watched }) => isSelected(options.rows, watched));
    const spread = planGrowth('spread', options);
    const oneKey = planGrowth('one-key', options);

    const settings = { watchers: WATCHERS, effort: effortFor({ shape: 'spread', size }, options) };
    const runs = options.runs ?? (options.quick ? 1 : 2);
    for (let run = 0; run < runs; run++) {
      for (const { shape, rows, small, large } of [spread, oneKey]) {
        const watchedRows = shape === 'spread' ? watchedWrites.flatMap((write) => Object.values(write)) : [];
        await runJob(
          KEYFOLD,
          { ...settings, dataset: { shape, size: Math.round(size / 10) }, rows },
          small,
          options,
        );
        await runJob(
          KEYFOLD,
          { ...settings, dataset: { shape, size }, rows: [...rows, ...watchedRows] },
          large,
          options,
        );
      }
    }

    const growth = present(
      'Ten times the rows',
      [size / 10, size].map((count) => `${formatCount(count)} rows`),
      GROWTH_LIMIT,
      [spread, oneKey].flatMap(({ shape, rows, small, large }) =>
        rows.map((row) =>
          contrast(
            ROW_LABELS[row] + (shape === 'one-key' ? ', all rows under one key' : ''),
            [small, row],
            [large, row],
          ),
        ),
      ),
    );
    const watching = present(
      `${formatCount(WATCHERS)} idle watchers`,
      [`${formatCount(size)} rows, unwatched`, 'Watched'],
      WATCHERS_LIMIT,
      watchedWrites.map(({ unwatched, watched }) =>
        contrast(ROW_LABELS[unwatched], [spread.large, unwatched], [spread.large, watched]),
      ),
    );
    return {
      tables: [...growth.tables, ...watching.tables],
      targets: [...growth.targets, ...watching.targets],
    };
  },
};
