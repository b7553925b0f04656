import { createIndexes, type Indexes } from 'tinybase/indexes';
import { createStore, type Store } from 'tinybase/store';
import type { Row } from '../workloads/row.js';
import { firstFrom, RangeListeners } from './by-hand.js';
import type { Contender } from './contender.js';

/** A TinyBase contender with the parts that its sorted variant and its hooks build on. */
export interface TinyBaseContender extends Contender {
  readonly store: Store;
  readonly indexes: Indexes;
  /** A page of ids that are in score order, from the first whose score is at least `score`. */
  pageAmong(ids: readonly string[], score: number, count: number): Row[];
}

/**
 * TinyBase with indexes on the unique key and the group only, which spares its writes the sorting of a
 * slice. Pages come from `getSortedRowIds`. A row's id is its TinyBase row id, not a cell.
 */
export function load(rows: Row[]): TinyBaseContender {
  const store = createStore();
  // A little faster than `setTable`, which wants an object of all the rows and then copies it.
  store.transaction(() => {
    for (const { id, ...cells } of rows) store.setRow('rows', id, cells);
  });
  const indexes = createIndexes(store)
    .setIndexDefinition('slug', 'rows', 'slug')
    .setIndexDefinition('group', 'rows', 'group');
  return wrap(store, indexes);
}

// Apart from `load`, so that no closure keeps the input alive and charges it to TinyBase's heap.
function wrap(store: Store, indexes: Indexes): TinyBaseContender {
  const rangeListeners = new RangeListeners();
  const scoreOf = (id: string): number => store.getCell('rows', id, 'score') as number;

  function byId(id: string): Row | undefined {
    const row = store.getRow('rows', id);
    if (row.slug === undefined) return undefined;
    row.id = id;
    return row as unknown as Row;
  }

  function rowsOf(ids: readonly string[]): Row[] {
    return ids.map((id) => byId(id)!);
  }

  function pageAmong(ids: readonly string[], score: number, count: number): Row[] {
    const start = firstFrom(ids, score, scoreOf);
    return rowsOf(ids.slice(start, start + count));
  }

  // A query for each range would scan the table when defined and run on every write. One listener is cheaper.
  function listenToScores(): void {
    store.addRowListener('rows', null, (_store, _table, id, getCellChange) => {
      const [, before = NaN, after = NaN] = getCellChange!('rows', id, 'score');
      rangeListeners.notify(before as number, after as number);
    });
  }

  return {
    store,
    indexes,
    pageAmong,
    byId,
    bySlug(slug) {
      const [id] = indexes.getSliceRowIds('slug', slug);
      return id === undefined ? undefined : byId(id);
    },
    byGroup: (group) => rowsOf(indexes.getSliceRowIds('group', group)),
    pageFrom: (score, count) => pageAmong(store.getSortedRowIds('rows', 'score'), score, count),
    pageAt: (position, count) => rowsOf(store.getSortedRowIds('rows', 'score', false, position, count)),

    insert: ({ id, ...cells }) => store.setRow('rows', id, cells),
    remove: (id) => store.delRow('rows', id),
    update: (id, changes) => store.setPartialRow('rows', id, changes),
    updateMany(updates) {
      store.transaction(() => {
        for (const { id, changes } of updates) store.setPartialRow('rows', id, changes);
      });
    },

    watchId: (id, listener) => store.addRowListener('rows', id, listener),
    watchSlug: (slug, listener) => indexes.addSliceRowIdsListener('slug', slug, listener),
    watchRange(range, listener) {
      if (rangeListeners.size === 0) listenToScores();
      rangeListeners.add(range, listener);
    },
  };
}
