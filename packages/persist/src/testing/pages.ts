import { createStore } from 'keyfold';
import { persist } from 'keyfold/persist';
import { vi } from 'vitest';
import { NAME, userTables } from './tabs.js';

/** Calls `persist` as a page would, one that can be hidden, and stopped for a while or for good. */
export function startPage({ store = createStore(userTables), ...options } = {}) {
  const view = new EventTarget();
  vi.stubGlobal('document', Object.assign(new EventTarget(), { defaultView: view }));
  const saving = persist(store, { name: NAME, onError() {}, ...options });
  vi.stubGlobal('document', undefined);
  let thaw = () => {};

  return {
    store,
    saving,
    users: store.tables.users,
    fire: (event) => view.dispatchEvent(new Event(event)),
    /**
     * Fires pagehide, and stalls the page's next transaction until `thaw`. Returns whether the page wrote anything,
     * without which there is no telling which connection is its own, and it is not stalled.
     */
    freeze() {
      const spy = vi.spyOn(IDBDatabase.prototype, 'transaction');
      view.dispatchEvent(new Event('pagehide'));
      const [connection] = spy.mock.contexts;
      spy.mockRestore();
      if (!connection) return false;
      const stalled = new Promise((_, reject) => {
        thaw = () => {
          delete connection.transaction;
          reject(new Error('The page was frozen.'));
        };
      });
      stalled.catch(() => {});
      const store = { get: () => stalled };
      connection.transaction = () => ({ objectStore: () => store, done: stalled, abort() {} });
      return true;
    },
    async thaw() {
      thaw();
      view.dispatchEvent(new Event('pageshow'));
      await saving.flush().catch(() => {});
    },
  };
}
