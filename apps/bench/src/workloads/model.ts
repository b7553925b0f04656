import { createRow, SCORE_SPACING, slugFor, type Dataset } from './datasets.js';
import { createRandom } from './random.js';
import type { Changes, Row, ScoreRange, Update } from './row.js';

// A tenth of the scores, in bands spread evenly among the rest, is never written. Watchers of those bands
// and their rows stay idle, yet a store cannot dismiss them all at once as lying off to one side.
const QUIET_BAND = { every: 1000, start: 500, width: 100 };

function isQuiet(score: number): boolean {
  const offset = (score % QUIET_BAND.every) - QUIET_BAND.start;
  return offset >= 0 && offset < QUIET_BAND.width;
}

const REMEMBERED_WRITES = 100;

/** A row before and after a write. An insert has no `before`, and a removal no `after`. */
export interface Write {
  readonly before?: Row;
  readonly after?: Row;
}

/** Draws the writes that a contender is given, and keeps in plain arrays the rows that it should then hold. */
export class Model {
  readonly random = createRandom(77_003);
  readonly initialSize: number;
  /** The rows that no drawn write touches. */
  readonly quietRows: readonly Row[];
  /** The most recent writes, each to a different row. */
  latestWrites: readonly Write[] = [];
  private readonly busyRows: Row[];
  private serial: number;

  constructor(private readonly dataset: Dataset) {
    this.initialSize = this.serial = dataset.rows.length;
    this.quietRows = dataset.rows.filter((row) => isQuiet(row.score));
    this.busyRows = dataset.rows.filter((row) => !isQuiet(row.score));
  }

  get size(): number {
    return this.quietRows.length + this.busyRows.length;
  }

  allRows(): Row[] {
    return this.quietRows.concat(this.busyRows);
  }

  /** Rows to read, at random and with repeats. */
  drawRows(count: number): Row[] {
    return Array.from({ length: count }, () => this.busyRows[this.random(this.busyRows.length)]!);
  }

  /** A range that no drawn write touches. In a spread dataset it holds about five rows. */
  drawQuietRange(): ScoreRange {
    const { every, start, width } = QUIET_BAND;
    const band = this.random((this.initialSize * SCORE_SPACING) / every);
    const low = band * every + start + this.random(width / 2);
    return { low, high: low + width / 2 };
  }

  /** Updates of a field that no index covers, each to a different row. */
  drawPlainUpdates(count: number): Update[] {
    return this.drawUpdates(count, (row) => ({ visits: row.visits + 1 }));
  }

  /** Updates of all three keys, each to a different row. */
  drawKeyUpdates(count: number): Update[] {
    return this.drawUpdates(count, () => ({ slug: slugFor(this.serial++), ...this.drawBusyKeys() }));
  }

  /** Rows with ids and unique keys that were never seen before. */
  drawInserts(count: number, fixedKeys?: Pick<Row, 'group' | 'score'>): Row[] {
    const rows = Array.from({ length: count }, () =>
      createRow(this.serial++, fixedKeys ?? this.drawBusyKeys()),
    );
    for (const row of rows) this.busyRows.push(row);
    this.latestWrites = rows.slice(-REMEMBERED_WRITES).map((after) => ({ after }));
    return rows;
  }

  /** The ids of rows to remove. */
  drawRemovals(count: number): string[] {
    const rows = this.takeBusyRows(count);
    this.latestWrites = rows.slice(-REMEMBERED_WRITES).map((before) => ({ before }));
    return rows.map((row) => row.id);
  }

  private drawUpdates(count: number, change: (row: Row) => Changes): Update[] {
    const writes = this.takeBusyRows(count).map((before) => {
      const changes = change(before);
      return { before, changes, after: { ...before, ...changes } };
    });
    for (const { after } of writes) this.busyRows.push(after);
    this.latestWrites = writes.slice(-REMEMBERED_WRITES);
    return writes.map(({ before, changes }) => ({ id: before.id, changes }));
  }

  private takeBusyRows(count: number): Row[] {
    const rows = this.busyRows;
    return Array.from({ length: count }, () => {
      const position = this.random(rows.length);
      const taken = rows[position]!;
      rows[position] = rows.at(-1)!;
      rows.pop();
      return taken;
    });
  }

  private drawBusyKeys(): Pick<Row, 'group' | 'score'> {
    const { group, score } = this.dataset.drawKeys(this.random);
    return { group, score: isQuiet(score) ? score + QUIET_BAND.width * (1 + this.random(9)) : score };
  }
}
