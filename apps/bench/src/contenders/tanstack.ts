import {
  and,
  BasicIndex,
  BTreeIndex,
  createCollection,
  eq,
  gte,
  lt,
  type Collection,
  type SyncConfig,
} from '@tanstack/db';
import type { Changes, Row } from '../workloads/row.js';
import type { Contender } from './contender.js';

type Sync = Parameters<SyncConfig<Row, string>['sync']>[0];

// Its default compares strings by locale, which is slower and which no other contender is asked to do.
const options = { compareOptions: { direction: 'asc', nulls: 'first', stringSort: 'lexical' } } as const;

/**
 * TanStack DB on its fastest paths: writes go through the sync interface, which skips the optimistic layer,
 * and reads go straight to the indexes, which skips compiling a query.
 */
export function load(rows: Row[]): Contender & { readonly collection: Collection<Row, string> } {
  let sync!: Sync;
  const collection = createCollection<Row, string>({
    getKey: (row) => row.id,
    startSync: true,
    // Otherwise a collection that nothing subscribes to is emptied after a while.
    gcTime: Infinity,
    defaultStringCollation: { stringSort: 'lexical' },
    sync: { rowUpdateMode: 'partial', sync: (given) => void (sync = given) },
  });

  // Its docs advise BTreeIndex where values come and go, and BasicIndex, which reads faster, elsewhere.
  const slugs = collection.createIndex((row) => row.slug, { indexType: BTreeIndex, options });
  const groups = collection.createIndex((row) => row.group, { indexType: BasicIndex, options });
  const scores = collection.createIndex((row) => row.score, { indexType: BTreeIndex, options });

  // Filling the indexes as the rows arrive is faster than building them afterwards.
  sync.begin();
  for (const value of rows) sync.write({ type: 'insert', value });
  sync.commit();
  sync.markReady();

  function rowsOf(ids: Iterable<string>): Row[] {
    const found: Row[] = [];
    for (const id of ids) found.push(collection.get(id)!);
    return found;
  }

  function writeUpdate(id: string, changes: Changes): void {
    sync.write({ type: 'update', value: { id, ...changes } as Row });
  }

  return {
    collection,
    byId: (id) => collection.get(id),
    bySlug(slug) {
      const [id] = slugs.equalityLookup(slug);
      return id === undefined ? undefined : collection.get(id);
    },
    byGroup: (group) => rowsOf(groups.equalityLookup(group)),
    // `take` starts after the given value, and scores are whole numbers.
    pageFrom: (score, count) => rowsOf(scores.take(count, score - 1)),
    pageAt: (position, count) => rowsOf(scores.takeFromStart(position + count).slice(position)),

    insert(value) {
      sync.begin();
      sync.write({ type: 'insert', value });
      sync.commit();
    },
    remove(key) {
      sync.begin();
      sync.write({ type: 'delete', key });
      sync.commit();
    },
    update(id, changes) {
      sync.begin();
      writeUpdate(id, changes);
      sync.commit();
    },
    updateMany(updates) {
      sync.begin();
      for (const { id, changes } of updates) writeUpdate(id, changes);
      sync.commit();
    },

    watchId: (id, listener) =>
      collection.subscribeChanges(listener, { includeInitialState: false, where: (row) => eq(row.id, id) }),
    watchSlug: (slug, listener) =>
      collection.subscribeChanges(listener, {
        includeInitialState: false,
        where: (row) => eq(row.slug, slug),
      }),
    watchRange: ({ low, high }, listener) =>
      collection.subscribeChanges(listener, {
        includeInitialState: false,
        where: (row) => and(gte(row.score, low), lt(row.score, high)),
      }),
  };
}
