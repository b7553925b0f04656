// Three replicas, a server for their loaders, and the things that can happen to them.
import { IDBFactory, IDBObjectStore } from 'fake-indexeddb';
import 'fake-indexeddb/auto';
import fc from 'fast-check';
import { expect } from 'vitest';
import { Oracle, valuesOf } from './oracle.js';
import { initial, isRefusal, reopened, Replica, send } from './replica.js';

/** What the docs allow on one store. */
export const MIXES = {
  'three tabs that save to one database': { database: () => 'shared' },
  'three devices that share a document': { hasDoc: true },
  'three devices that also save their rows': { hasDoc: true, database: (n) => `device ${n}` },
};

const { put } = IDBObjectStore.prototype;
const ITEMS = [10, 11, 12];

class World {
  errors = [];
  replicas = [];
  oracles = { notes: new Oracle(initial.notes), items: new Oracle([]) };
  server = new Map(ITEMS.map((id) => [id, { id, mark: 'server', revision: 0 }]));
  /** For each replica: the marks of the lives that it can have heard of, and its writes that may not be on disk. */
  heard = [0, 1, 2].map(() => new Set());
  unsaved = [0, 1, 2].map(() => []);
  /** The held entity that each add replaced, which undoing that add must bring back. */
  replaced = new Map();
  removedItems = new Set();
  fetchedItems = new Set();
  serial = 0;
  isFull = false;

  constructor(mix) {
    this.mix = mix;
  }

  async open(n, isOld, doc, database = this.mix.database?.(n)) {
    // Client ids decide ties, so they go both ways.
    const clientID = ((++this.serial * 7_919) % 10_007) + 1;
    const load = async (ids) =>
      ids.map((id) => this.server.has(id) && { ...this.server.get(id) }).filter(Boolean);
    const options = { isOld, database, load, errors: this.errors };
    return new Replica({ ...options, doc: this.mix.hasDoc && reopened(doc, clientID) }).start();
  }

  knows(n) {
    return (life) => !this.mix.hasDoc || life.adder === 'settled' || this.heard[n].has(life.mark);
  }

  fillDisk(isFull) {
    this.isFull = isFull;
    IDBObjectStore.prototype.put = !isFull
      ? put
      : () => {
          throw new DOMException('The disk is full.', 'QuotaExceededError');
        };
  }

  /** Runs a user's write to the notes, and tells the oracle what the user saw it do. */
  observe(n, write) {
    const replica = this.replicas[n];
    const before = replica.kept('notes');
    write();
    const after = replica.kept('notes');
    const { notes } = this.oracles;
    const twinIn = (list, { id, mark }) => list.find((other) => other.id === id && other.mark === mark);
    for (const entity of after) {
      const old =
        twinIn(before, entity) ?? before.find((other) => other.mark === entity.mark && !twinIn(after, other));
      const [from, to] = [valuesOf(old ?? entity), valuesOf(entity)];
      const paths = [...new Set([...from.keys(), ...to.keys()])].filter(
        (path) => from.get(path) !== to.get(path),
      );
      if (old?.id !== entity.id) {
        notes.add(n, entity, old);
        this.heard[n].add(entity.mark);
      }
      for (const path of paths) {
        if (path.endsWith(n)) notes.write(n, entity, path, to.get(path), this.knows(n));
        // Undoing a rekey may show another's edit that had lost to its removal, of which nothing is promised.
        else if (old.id !== entity.id) notes.waive(entity, path);
      }
      if (old?.id !== entity.id || paths.length > 0) this.unsaved[n].push(['notes', entity.id]);
    }
    for (const entity of before.filter((old) => !twinIn(after, old))) this.noteRemoval(n, 'notes', entity);
    return before.filter((old) => !twinIn(after, old));
  }

  noteRemoval(n, table, entity) {
    this.oracles[table].remove(n, entity, this.knows(n));
    this.unsaved[n].push([table, entity.id]);
  }

  /** The server's entity may be loaded again at any time, so a removal promises something only if it is not. */
  noteItem(id, set) {
    set.add(id);
    if (this.removedItems.has(id) && this.fetchedItems.has(id)) this.oracles.items.excuse(id);
  }

  exchange(from, to) {
    send(this.replicas[from].doc, this.replicas[to].doc);
    for (const mark of this.heard[from]) this.heard[to].add(mark);
  }

  /** Lets every replica hear of everything, and checks what a newcomer then finds. */
  async settle() {
    this.fillDisk(false);
    for (const replica of this.replicas)
      if (replica.isUnbound) actions.rebind(this, this.replicas.indexOf(replica));
    for (const { saving } of [...this.replicas, ...this.replicas]) await saving?.flush();
    for (const from of this.mix.hasDoc ? [1, 2, 0, 1, 2, 0] : [])
      for (const to of [0, 1, 2]) this.exchange(from, to);
    for (const { saving } of this.replicas) await saving?.flush();

    const newcomer = await this.open(0, false, this.replicas[0].doc, this.mix.hasDoc ? null : undefined);
    const outline = (replica) =>
      replica.kept('notes').map(({ id, mark, f0, f1, f2 }) => [id, mark, f0, f1, f2]);
    expect(this.errors).toEqual([]);
    for (const [name, oracle] of Object.entries(this.oracles)) oracle.check(newcomer.kept(name));
    for (const replica of this.replicas) {
      expect(outline(replica)).toEqual(outline(newcomer));
      expect(replica.saving?.status ?? 'saved').toBe('saved');
    }
    for (const each of [...this.heard, this.removedItems, this.fetchedItems]) each.clear();
    this.unsaved = [[], [], []];
    await newcomer.stop();
  }
}

/** An edit of one of the replica's own fields, among those that its release knows. */
function editOf(world, n, { choice }) {
  const value = `value ${++world.serial}`;
  const kind = world.replicas[n].isOld ? 0 : choice % 3;
  const path = [`f${n}`, `x${n}`, `prefs.p${n}`][kind];
  const recipe = (entity) => void (kind === 2 ? (entity.prefs[`p${n}`] = value) : (entity[path] = value));
  return { path, value, recipe };
}

const noteAt = (world, n, { id }) => {
  const notes = world.replicas[n].kept('notes');
  return notes[id % Math.max(1, notes.length)];
};

const actions = {
  add(world, n, { id, choice }) {
    const { store, conflicts } = world.replicas[n];
    const held = conflicts.find((conflict) => conflict.table === 'notes' && conflict.id === id)?.entity;
    const note = {
      id,
      mark: `life ${++world.serial}`,
      ...(choice % 2 && !held && { slug: `slug ${choice % 4}` }),
    };
    world.observe(n, () => store.tables.notes.add(note));
    if (held) world.replaced.set(note.mark, { by: world.replicas[n], held });
  },
  edit(world, n, step) {
    const { recipe } = editOf(world, n, step);
    const note = noteAt(world, n, step);
    if (note) world.observe(n, () => world.replicas[n].store.tables.notes.update(note.id, recipe));
  },
  remove(world, n, step) {
    const note = noteAt(world, n, step);
    if (!note) return;
    world.observe(n, () => world.replicas[n].store.tables.notes.remove(note.id));
    world.noteRemoval(n, 'notes', note);
  },
  rekey(world, n, step) {
    const note = noteAt(world, n, step);
    if (note)
      world.observe(n, () => world.replicas[n].store.tables.notes.rekey(note.id, 100 + ++world.serial));
  },
  move(world, n, step) {
    const note = noteAt(world, n, step);
    if (note) world.replicas[n].store.tables.notes.move(note.id, 0);
  },
  discard(world, n) {
    const replica = world.replicas[n];
    const [conflict] = replica.conflicts;
    if (conflict) world.observe(n, () => (replica.binding ?? replica.saving).discard(conflict));
  },
  undo(world, n) {
    const replica = world.replicas[n];
    for (const { id, mark } of world.observe(n, () => replica.history.undo())) {
      const { by, held } = world.replaced.get(mark) ?? {};
      if (by === replica && held.id === id && world.replaced.delete(mark)) world.oracles.notes.add(n, held);
    }
  },
  redo: (world, n) => void world.observe(n, () => world.replicas[n].history.redo()),
  propose(world, n, step) {
    const { recipe } = editOf(world, n, step);
    const { store, pending } = world.replicas[n];
    pending.push(store.optimistic((tx) => void tx.notes.update(step.id, recipe)));
  },
  confirm: (world, n) => void world.observe(n, () => world.replicas[n].pending.shift()?.confirm()),
  rollback: (world, n) => world.replicas[n].pending.pop()?.rollback(),

  async load(world, n, { id, choice }) {
    const item = ITEMS[id % 3];
    if (choice % 2) world.server.get(item).revision++;
    const found = await world.replicas[n].loader[choice % 3 ? 'get' : 'refresh'](item);
    world.noteItem(item, world.fetchedItems);
    if (!found) return;
    world.oracles.items.fetch(n, found);
    world.unsaved[n].push(['items', item]);
  },
  editItem(world, n, step) {
    const { path, value, recipe } = editOf(world, n, step);
    const { store } = world.replicas[n];
    const item = store.getConfirmedState().items.at(-1);
    if (!item) return;
    store.transact((tx) => void tx.items.update(item.id, recipe), { label: 'item' });
    world.oracles.items.write(n, item, path, value, world.knows(n));
    world.unsaved[n].push(['items', item.id]);
  },
  removeItem(world, n, { id, choice }) {
    const { store, evicted } = world.replicas[n];
    const known = [...store.getConfirmedState().items.ids(), ...evicted];
    const isAll = choice === 0 && !world.replicas[n].isUnbound;
    const ids = isAll ? known : known.slice(id % 3, (id % 3) + 1);
    store.transact((tx) => (isAll ? tx.items.clear() : tx.items.removeMany(ids)), { label: 'item' });
    for (const item of ids) {
      evicted.delete(item);
      world.noteRemoval(n, 'items', { id: item, mark: 'server' });
      world.noteItem(item, world.removedItems);
    }
  },

  receive: (world, n, { choice }) => world.mix.hasDoc && world.exchange(choice % 3, n),
  async flush(world, n) {
    const flushed = world.replicas[n].saving?.flush();
    await flushed?.then(
      () => (world.unsaved[n] = []),
      (error) => expect(world.isFull, String(error)).toBe(true),
    );
  },
  fillDisk: (world) => world.fillDisk(!world.isFull),
  /** Ends saving and starts it again on the same store, without waiting in between. */
  async saveAgain(world, n) {
    const replica = world.replicas[n];
    if (world.mix.hasDoc) return;
    replica.saving.dispose().catch(() => {});
    await replica.save().ready.catch((error) => expect(world.isFull, String(error)).toBe(true));
  },
  rebind(world, n) {
    const replica = world.replicas[n];
    if (!world.mix.hasDoc) return;
    if (replica.isUnbound) replica.bind();
    else replica.binding.dispose();
    replica.isUnbound = !replica.isUnbound;
  },
  /** A new visit, perhaps with the other release. What a full disk never took is lost, and was never acknowledged. */
  async restart(world, n, { choice }) {
    const replica = world.replicas[n];
    if (replica.isUnbound) actions.rebind(world, n);
    if (world.mix.hasDoc) world.fillDisk(false);
    await replica
      .stop()
      .catch(() => world.unsaved[n].forEach(([table, id]) => world.oracles[table].excuse(id)));
    world.fillDisk(false);
    world.unsaved[n] = [];
    world.replicas[n] = await world.open(n, choice % 2 === 0, replica.doc);
  },
  /** A new phone, with nothing but `initial`. It binds before it hears from anyone. */
  async replace(world, n, { choice }) {
    if (!world.mix.hasDoc) return;
    await world.settle();
    await world.replicas[n].stop();
    const database = world.mix.database && `phone ${++world.serial}`;
    world.replicas[n] = await world.open(n, choice % 2 === 0, undefined, database);
    await world.settle();
  },
  settle: (world) => world.settle(),
};

/** Those that need to know what is held, which a replica cannot say between two bindings. */
const NEED_A_BINDING = ['add', 'remove', 'rekey', 'discard', 'undo', 'redo', 'edit', 'confirm'];

const OFTEN = [
  'add',
  'add',
  'edit',
  'edit',
  'edit',
  'remove',
  'undo',
  'load',
  'load',
  'editItem',
  'receive',
  'receive',
  'flush',
];

export const scripts = fc.array(
  fc.record({
    action: fc.constantFrom(...Object.keys(actions), ...OFTEN),
    replica: fc.nat(2),
    id: fc.nat(3),
    choice: fc.nat(11),
  }),
  { maxLength: 50, size: 'max' },
);

/** Plays a script, and returns how many of the oracle's claims were put to the test. */
export async function play(mix, script) {
  globalThis.indexedDB = new IDBFactory();
  const world = new World(mix);
  try {
    for (const n of [0, 1, 2]) world.replicas.push(await world.open(n, n === 0));
    for (const step of script) {
      const { isUnbound, conflicts } = world.replicas[step.replica];
      if (isUnbound && conflicts.length > 0 && NEED_A_BINDING.includes(step.action)) continue;
      try {
        await actions[step.action](world, step.replica, step);
      } catch (error) {
        if (!isRefusal(error)) throw error;
      }
      // A person takes a task for each step. Between bindings, that is what tells their removals from a sign-out's.
      if (isUnbound) await new Promise((resolve) => setTimeout(resolve));
    }
    await world.settle();
  } finally {
    world.fillDisk(false);
    await Promise.allSettled(world.replicas.map((replica) => replica.stop()));
  }
  return Object.values(world.oracles).map(({ checked }) => checked);
}

/** Runs seeded scripts, and makes sure that they gave the oracle something to check. */
export async function simulate(mix, options) {
  const totals = { lives: 0, deaths: 0, values: 0 };
  const property = fc.asyncProperty(scripts, async (script) => {
    for (const checked of await play(mix, script)) for (const name in totals) totals[name] += checked[name];
  });
  await fc.assert(property, options);
  expect(Math.min(...Object.values(totals))).toBeGreaterThan(options.numRuns / 2);
}
