// The page that outbox.test.ts drives.
import { openDB } from 'idb';
import { createStore, table } from 'keyfold';
import { createOutbox } from 'keyfold/outbox';
import { persist } from 'keyfold/persist';

const errors = [];
const onError = (error) => errors.push(error.message);
const store = createStore({ notes: table().index('parent', { references: 'notes' }) }, { onError });
const saving = persist(store, { name: 'app', onError });
const outbox = createOutbox(store, {
  name: 'app',
  async send({ key, changes: [{ id, after }] }, { signal }) {
    const response = await fetch('/notes', {
      method: 'POST',
      body: JSON.stringify({ key, note: after }),
      signal,
    });
    return { ids: [{ table: 'notes', from: id, to: await response.json() }] };
  },
});

const add = (text, parent) => outbox.transact((tx) => tx.notes.add({ id: `new ${text}`, text, parent }));

window.app = {
  outbox,
  errors,
  add,
  ready: Promise.all([saving.ready, outbox.ready]),
  notes: () => store.getState().notes.toArray(),

  /** Queues a chain of notes without end, and calls `onStored` with the keys that it finds on disk. */
  async stream(prefix, onStored) {
    const database = await openDB('keyfold-outbox:app');
    for (let count = 0; ; count++) {
      add(`${prefix}.${count}`, count > 0 ? `new ${prefix}.${count - 1}` : undefined);
      await new Promise((resolve) => setTimeout(resolve, 5));
      onStored((await database.getAll('mutations')).map(({ mutation }) => mutation.key));
    }
  },
};
