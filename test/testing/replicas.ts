import 'fake-indexeddb/auto';
import { createStore } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import { onTestFinished } from 'vitest';
import * as Y from 'yjs';

let databases = 0;

/** A name that no other test's database has. */
export const freshName = () => `together-${++databases}`;

/** Stores that share their data: tabs on one database, or devices on one document. */
export function replicas(kind) {
  const name = freshName();
  const all = [];
  const errors = [];
  const onError = (error) => errors.push(error);
  onTestFinished(() => Promise.allSettled(all.map(({ keeper }) => keeper.dispose())).then(() => {}));

  async function sync() {
    for (const from of [...all, ...all]) {
      if (kind === 'tabs') await from.keeper.flush();
      else for (const to of all) Y.applyUpdate(to.doc, Y.encodeStateAsUpdate(from.doc));
    }
  }

  /** Starts one more, once it and the others have heard of everything so far. */
  async function open(tables, options = {}) {
    await sync();
    const store = createStore(tables, { onError, ...options });
    const doc = new Y.Doc();
    doc.clientID = all.length + 1;
    const keeper = kind === 'tabs' ? persist(store, { name, onError }) : bindYjs(store, doc);
    const held = () => keeper.conflicts.map(({ id }) => id);
    const replica = { ...store.tables, store, doc, keeper, held, history: createHistory(store) };
    all.push(replica);
    await sync();
    return replica;
  }

  return { name, open, sync, errors };
}
