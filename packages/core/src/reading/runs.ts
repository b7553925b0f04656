// The sequences that already exist in a tree, so that making one lists nothing.
import type { TableSpec } from '../definitions/table-spec.js';
import { isInside, type KeyRange } from '../keys/range.js';
import type { Key } from '../keys/types.js';
import { summarize } from '../structures/tree.js';
import { slotsIn, type IndexData } from '../tables/index-data.js';
import { slotOf, type Run } from '../tables/postings.js';
import type { SortedPostings } from '../tables/sorted-postings.js';
import type { Rows, TableData } from '../tables/table-data.js';
import { CONTENT, type Aspects, type Guard, type Reader } from './reader.js';
import type { Edge, Sequence } from './sequence.js';
import { measure, totalsOf, type Totals } from './totals.js';

/** Every entity of a table, in table order. */
export class TableRun implements Sequence {
  readonly spec: TableSpec;
  readonly reader: Reader | undefined;
  readonly rows: Rows;
  readonly size: number;
  protected readonly table: TableData;
  protected readonly run: Run;

  constructor(
    table: TableData,
    reader: Reader | undefined,
    run: Run = { tree: table.order.tree, start: 0, end: table.rows.size },
  ) {
    this.spec = table.spec;
    this.reader = reader;
    this.rows = table.rows;
    this.size = run.end - run.start;
    this.table = table;
    this.run = run;
  }

  slots(start: number, end: number): number[] {
    return slotsIn({ tree: this.run.tree, start: this.run.start + start, end: this.run.start + end });
  }

  positionOf(slot: number): number {
    return this.table.order.positionOf(slot);
  }

  totals(field: string, start: number, end: number): Totals {
    return totalsOf(this.slots(start, end), (slot) => this.rows.valueAt(slot)![field]);
  }

  track(aspects: Aspects, edge?: Edge): void {
    this.reader?.readAll(this.spec, aspects, guardOf(aspects, edge));
  }
}

/** The entities under one key of an index, or under a range of keys in which none is filed twice. */
export class IndexRun extends TableRun {
  readonly #position: number;
  readonly #index: IndexData;
  readonly #range: KeyRange;

  constructor(table: TableData, reader: Reader | undefined, index: number, range: KeyRange, run: Run) {
    super(table, reader, run);
    this.#position = index;
    this.#index = table.indexes[index]!;
    this.#range = range;
  }

  override positionOf(slot: number): number {
    const { spec, postings } = this.#index;
    const key = this.table
      .keysAt(this.#position, slot)
      .find((key) => isInside(this.#range, key, spec.compare));
    return key === undefined
      ? -1
      : postings.rankOf(key, this.table.probeFor(this.#position, slot)) - this.run.start;
  }

  override totals(field: string, start: number, end: number): Totals {
    const id = this.#index.spec.measures.indexOf(field);
    if (id < 0) return super.totals(field, start, end);
    return summarize(
      this.run.tree,
      this.run.start + start,
      this.run.start + end,
      measure(id, (posting) => this.rows.valueAt(slotOf(posting))![field]),
    );
  }

  override track(aspects: Aspects, edge?: Edge): void {
    const { reader } = this;
    if (!reader) return;
    const range = this.#range;
    const guard = guardOf(aspects, edge, this.#position, range);
    if (isOneKey(range)) reader.readKey(this.#index.spec, range.low as Key, aspects, guard);
    else reader.readRange(this.#index.spec, range, aspects, guard);
  }
}

function isOneKey({ low, high, isLowOpen, isHighOpen }: KeyRange): boolean {
  return low === high && !isLowOpen && !isHighOpen;
}

/** With more changes than this, running a selector again is likely cheaper than placing each. */
const MOST_CHANGES_PLACED = 256;

/**
 * Lets through only the changes that alter one end of a run. The other entities keep their order, so that end
 * is as it was if each changed one has the place there that it had. It holds no data, since watchers keep it.
 */
function guardOf(
  aspects: Aspects,
  edge: Edge | undefined,
  index?: number,
  range?: KeyRange,
): Guard | undefined {
  if (!edge) return undefined;
  const placer = (table: TableData): ((slot: number | undefined) => number) => {
    let run = new TableRun(table, undefined);
    if (range) {
      const postings = table.indexes[index!]!.postings as SortedPostings;
      const entries = isOneKey(range) ? postings.under(range.low as Key) : postings.inRange(range);
      run = new IndexRun(table, undefined, index!, range, entries);
    }
    return (slot) => {
      const position = slot === undefined ? -1 : run.positionOf(slot);
      const place = edge < 0 ? run.size - 1 - position : position;
      return position >= 0 && place < Math.abs(edge) ? place : -1;
    };
  };
  return (changes, from, to) => {
    const [placeBefore, placeAfter] = [placer(from), placer(to)];
    return (
      changes.length > MOST_CHANGES_PLACED ||
      changes.some(({ before, after, beforeSlot, afterSlot }) => {
        const place = placeBefore(beforeSlot);
        return place !== placeAfter(afterSlot) || (place >= 0 && aspects & CONTENT && before !== after);
      })
    );
  };
}
