import { createStore, table, type Store } from 'keyfold';
import type { Row } from '../workloads/row.js';
import type { Contender } from './contender.js';

const tables = { rows: table<Row>().unique('slug').index('group').index('score', { sorted: true }) };

/** Keyfold through its public API. Each read takes a snapshot, and each write is a commit. */
export function load(initial: Row[]): Contender & { readonly store: Store<typeof tables> } {
  const store = createStore(tables, { initial: { rows: initial } });
  const { rows } = store.tables;

  return {
    store,
    byId: (id) => store.getState().rows.get(id),
    bySlug: (slug) => store.getState().rows.by.slug.get(slug),
    byGroup: (group) => store.getState().rows.by.group.get(group).toArray(),
    pageFrom: (score, count) =>
      store.getState().rows.by.score.range({ gte: score }).slice(0, count).toArray(),
    pageAt(position, count) {
      const ranked = store.getState().rows.by.score.all();
      return ranked.slice(position, position + count).toArray();
    },

    insert: (row) => rows.add(row),
    insertAt: (row, at) => rows.add(row, { at }),
    remove: (id) => rows.remove(id),
    update: (id, changes) => rows.update(id, changes),
    updateByRecipe: (id, changes) => rows.update(id, (draft) => void Object.assign(draft, changes)),
    updateMany(updates) {
      store.transact((tx) => {
        for (const { id, changes } of updates) tx.rows.update(id, changes);
      });
    },

    watchId: (id, listener) => store.watch((state) => state.rows.get(id), listener),
    watchSlug: (slug, listener) => store.watch((state) => state.rows.by.slug.get(slug), listener),
    watchRange: ({ low, high }, listener) =>
      store.watch((state) => state.rows.by.score.range({ gte: low, lt: high }).toArray(), listener),
  };
}
