import { bulkLoad } from 'sorted-btree/extended/bulkLoad.js';
import type { Changes, Row, ScoreRange, Update } from '../workloads/row.js';
import { RangeListeners } from './by-hand.js';
import type { Contender } from './contender.js';

/** A key of the sorted index. The id tells equal scores apart, as sorted-btree holds each key once. */
type Rank = Pick<Row, 'score' | 'id'>;

function compareRanks(a: Rank, b: Rank): number {
  return a.score - b.score || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);
}

function rankOf({ score, id }: Row): Rank {
  return { score, id };
}

const NODE_SIZE = 32;

/**
 * The floor: what a careful programmer writes for this one table. It refuses a taken id or unique key,
 * touches only the indexes whose key changed, and gives a changed row a new object, so that a view can tell.
 * It has no snapshots, rollback, freezing, patches or positions.
 */
export class MapsByHand implements Contender {
  private readonly rows = new Map<string, Row>();
  private readonly slugs = new Map<string, Row>();
  private readonly groups = new Map<string, Set<string>>();
  private readonly ranks: ReturnType<typeof bulkLoad<Rank, undefined>>;
  private readonly idListeners = new Map<string, (() => void)[]>();
  private readonly slugListeners = new Map<string, (() => void)[]>();
  private readonly rangeListeners = new RangeListeners();
  private readonly orderListeners: (() => void)[] = [];

  constructor(rows: readonly Row[]) {
    for (const row of rows) this.file(row);
    if (this.slugs.size !== rows.length || this.rows.size !== rows.length) throw new Error('A key repeats.');
    const ranks = rows.map(rankOf).sort(compareRanks);
    this.ranks = bulkLoad(ranks, new Array<undefined>(ranks.length).fill(undefined), NODE_SIZE, compareRanks);
  }

  byId(id: string): Row | undefined {
    return this.rows.get(id);
  }

  bySlug(slug: string): Row | undefined {
    return this.slugs.get(slug);
  }

  byGroup(group: string): Row[] {
    const found: Row[] = [];
    for (const id of this.groups.get(group) ?? []) found.push(this.rows.get(id)!);
    return found;
  }

  pageFrom(score: number, count: number): Row[] {
    return this.page(score, 0, count);
  }

  /** O(position): sorted-btree cannot seek to a position, so it walks there. */
  pageAt(position: number, count: number): Row[] {
    return this.page(-Infinity, position, count);
  }

  insert(row: Row): void {
    if (this.rows.has(row.id) || this.slugs.has(row.slug)) throw new Error(`A key of ${row.id} is taken.`);
    this.file(row);
    this.ranks.set(rankOf(row), undefined);
    this.notify(undefined, row);
  }

  remove(id: string): void {
    const row = this.rows.get(id);
    if (!row) return;
    this.rows.delete(id);
    this.slugs.delete(row.slug);
    this.leaveGroup(row);
    this.ranks.delete(rankOf(row));
    this.notify(row, undefined);
  }

  update(id: string, changes: Changes): void {
    const before = this.rows.get(id);
    if (!before) throw new Error(`There is no ${id}.`);
    const after = { ...before, ...changes };
    if (after.slug !== before.slug) {
      if (this.slugs.has(after.slug)) throw new Error(`${after.slug} is taken.`);
      this.slugs.delete(before.slug);
    }
    this.rows.set(id, after);
    this.slugs.set(after.slug, after);
    if (after.group !== before.group) {
      this.leaveGroup(before);
      this.joinGroup(after);
    }
    if (after.score !== before.score) {
      this.ranks.delete(rankOf(before));
      this.ranks.set(rankOf(after), undefined);
    }
    this.notify(before, after);
  }

  updateMany(updates: readonly Update[]): void {
    for (const { id, changes } of updates) this.update(id, changes);
  }

  watchId(id: string, listener: () => void): void {
    this.idListeners.set(id, [...(this.idListeners.get(id) ?? []), listener]);
  }

  watchSlug(slug: string, listener: () => void): void {
    this.slugListeners.set(slug, [...(this.slugListeners.get(slug) ?? []), listener]);
  }

  watchRange(range: ScoreRange, listener: () => void): void {
    this.rangeListeners.add(range, listener);
  }

  /** Calls the listener when a row is added, removed or given another score. */
  watchOrder(listener: () => void): void {
    this.orderListeners.push(listener);
  }

  private page(score: number, skipped: number, count: number): Row[] {
    const found: Row[] = [];
    this.ranks.forRange({ score, id: '' }, { score: Infinity, id: '' }, false, (rank, _, position) => {
      if (position >= skipped && found.push(this.rows.get(rank.id)!) === count) return { break: position };
    });
    return found;
  }

  private file(row: Row): void {
    this.rows.set(row.id, row);
    this.slugs.set(row.slug, row);
    this.joinGroup(row);
  }

  private joinGroup({ id, group }: Row): void {
    const members = this.groups.get(group);
    if (members) members.add(id);
    else this.groups.set(group, new Set([id]));
  }

  private leaveGroup({ id, group }: Row): void {
    const members = this.groups.get(group)!;
    members.delete(id);
    if (members.size === 0) this.groups.delete(group);
  }

  private notify(before: Row | undefined, after: Row | undefined): void {
    this.idListeners.get((before ?? after)!.id)?.forEach(call);
    if (before) this.slugListeners.get(before.slug)?.forEach(call);
    if (after && after.slug !== before?.slug) this.slugListeners.get(after.slug)?.forEach(call);
    this.rangeListeners.notify(before?.score ?? NaN, after?.score ?? NaN);
    if (before?.score !== after?.score) this.orderListeners.forEach(call);
  }
}

function call(listener: () => void): void {
  listener();
}

/** Hand-written mutable Maps with sorted-btree. */
export function load(rows: Row[]): MapsByHand {
  return new MapsByHand(rows);
}
