// The page that persist.test.ts drives.
import { openDB } from 'idb';
import { createStore, table, toPlain } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';

const ACCOUNTS = 20;

const tables = {
  users: table().unique('email'),
  accounts: table(),
  transfers: table().index('from', { references: 'accounts' }),
};
const initial = { accounts: Array.from({ length: ACCOUNTS }, (_, id) => ({ id, balance: 0 })) };

/** Transaction number `id`: two edits, a move, an add and, once there are 50 transfers, a removal. */
function transfer(tx, id) {
  const from = (id * 7) % ACCOUNTS;
  tx.accounts.update(from, (account) => (account.balance -= id));
  tx.accounts.update((from + 3) % ACCOUNTS, (account) => (account.balance += id));
  tx.accounts.move(from, id % ACCOUNTS);
  tx.transfers.add({ id, from, memo: `transfer ${id} `.repeat(200) });
  tx.transfers.remove(id - 50);
}

const store = createStore(tables, { initial });
const errors = [];
const saving = persist(store, { name: 'app', onError: (error) => errors.push(error.message) });
const lastTransfer = () => store.getState().transfers.at(-1)?.id ?? 0;
let isLocked = false;

window.app = {
  store,
  saving,
  errors,
  users: store.tables.users,
  lastTransfer,
  openDB,
  startHistory: () => void (window.app.history = createHistory(store)),

  async savedIds() {
    const database = await openDB('app');
    const keys = await database.getAllKeys('rows');
    database.close();
    return keys.filter(([name]) => name === 'users').map(([, id]) => id);
  },

  /** Adds a large entity, then smaller ones until one is refused. Resolves with how many of those were saved. */
  async fillDisk() {
    const noise = (count) =>
      Array.from({ length: count }, () => crypto.getRandomValues(new Uint8Array(50_000)));
    store.tables.users.add({ id: 'large', noise: noise(30) });
    await saving.flush();
    for (let id = 0; ; id++) {
      store.tables.users.add({ id, noise: noise(2) });
      if (await saving.flush().catch(() => true)) return id;
    }
  },

  /** Resolves once a transaction is running that keeps every other waiting until `unlockDatabase`. */
  async lockDatabase() {
    const { store: meta } = (await openDB('app')).transaction('meta', 'readwrite');
    await meta.count();
    isLocked = true;
    void (async () => {
      while (isLocked) await meta.count();
    })();
  },
  unlockDatabase: () => (isLocked = false),

  /** Makes transactions without end, and calls `onFlushed` with the number of each that is on disk. */
  async stream(onFlushed) {
    for (let id = lastTransfer() + 1; ; id++) {
      store.transact((tx) => transfer(tx, id));
      saving.flush().then(() => onFlushed(id));
      await new Promise((resolve) => setTimeout(resolve));
    }
  },

  /** What the store has, beside what the same number of whole transactions gives in memory. */
  audit() {
    const replay = createStore(tables, { initial });
    for (let id = 1; id <= lastTransfer(); id++) replay.transact((tx) => transfer(tx, id));
    return { loaded: toPlain(store.getState()), replayed: toPlain(replay.getState()) };
  },
};
