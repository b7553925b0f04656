// One tab or device, with every feature switched on, through the public API alone.
import { createStore, KeyfoldError, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { persist } from 'keyfold/persist';
import { bindYjs } from 'keyfold/yjs';
import * as Y from 'yjs';
import { z } from 'zod';

const perReplica = (prefix, type) => Object.fromEntries([0, 1, 2].map((n) => [`${prefix}${n}`, type]));
const text = z.string().optional();
const Old = z.object({
  id: z.number(),
  mark: z.string(),
  slug: text,
  revision: z.number().optional(),
  ...perReplica('f', text),
});
const New = Old.extend({
  ...perReplica('x', text),
  prefs: z.object(perReplica('p', z.string())).default(perReplica('p', 'default')),
});

/** Every release starts from these. */
export const initial = { notes: [0, 1].map((id) => ({ id, mark: `initial ${id}` })) };

export function isRefusal(error) {
  return error instanceof KeyfoldError && /duplicate-key|broken-reference|not-found/.test(error.code);
}

export class Replica {
  pending = [];
  /** The ids of the items that the loader has evicted, as far as commits show. */
  evicted = new Set();

  constructor({ isOld, database, doc, load, errors }) {
    const schema = isOld ? Old : New;
    // A pending write that no longer fits is reported, and so is a disk that is made to fail.
    const onError = (error) =>
      isRefusal(error) || error.cause?.name === 'QuotaExceededError' || errors.push(error);
    Object.assign(this, { isOld, database, doc, onError });
    this.store = createStore(
      { notes: table(schema).unique('slug'), items: table(schema) },
      { initial, onError },
    );
    this.history = createHistory(this.store, { ignore: ({ label }) => label === 'item' });
    this.loader = createLoader(this.store, 'items', { load, maxSize: 1 });
    this.store.subscribe(
      ({ changes, origin }) => {
        for (const { id, after } of changes.filter(({ table }) => table === 'items')) {
          if (!after && origin === 'cache') this.evicted.add(id);
          else this.evicted.delete(id);
        }
      },
      { confirmed: true },
    );
  }

  async start() {
    if (this.database) await this.save().ready;
    if (this.doc) this.bind();
    return this;
  }

  save() {
    return (this.saving = persist(this.store, { name: this.database, onError: this.onError }));
  }

  bind() {
    this.binding = bindYjs(this.store, this.doc, { onError: this.onError });
  }

  async stop() {
    this.binding?.dispose();
    await this.saving?.dispose();
  }

  get conflicts() {
    return (this.binding ?? this.saving).conflicts;
  }

  /** The entities of a table that are confirmed or held. */
  kept(name) {
    const held = this.conflicts.filter(({ table }) => table === name).map(({ entity }) => entity);
    return [...this.store.getConfirmedState()[name], ...held];
  }
}

/** A document as it is after a restart: the same bytes, and a new client id. */
export function reopened(doc, clientID) {
  const next = Object.assign(new Y.Doc(), { clientID });
  if (doc) send(doc, next);
  return next;
}

export function send(from, to) {
  Y.applyUpdate(to, Y.encodeStateAsUpdate(from, Y.encodeStateVector(to)));
}
