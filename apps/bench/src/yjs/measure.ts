// Two replicas of the cities in one process: what a change costs the one that receives it, and the document.
import { createStore, table, toPlain, type Store } from 'keyfold';
import { bindYjs } from 'keyfold/yjs';
import { deepStrictEqual } from 'node:assert';
import * as Y from 'yjs';
import { reachableBytes } from '../harness/heap.js';
import type { City } from '../workloads/cities.js';

const tables = {
  cities: table<City>().index('country', { orderBy: '-population' }).index('population', { sorted: true }),
};

const WARM_UP_ROUNDS = 8;

type Replica = ReturnType<typeof replicaOf>;
type Edit = (cities: Replica['store']['tables']['cities'], step: number) => unknown;

/** Steps by a prime, so that successive edits land all over the table. */
function placeFor(step: number, size: number): number {
  return (step * 7919) % size;
}

function newCity(like: City, step: number): City {
  return { ...like, id: 100_000_000 + step };
}

const EDITS = {
  edit: (cities, step) =>
    cities.update(cities.at(placeFor(step, cities.size))!.id, (city) => city.population++),
  add: (cities, step) => {
    const at = placeFor(step, cities.size);
    return cities.add(newCity(cities.at(at)!, step), { at });
  },
  move: (cities, step) =>
    cities.move(cities.at(placeFor(step, cities.size))!.id, placeFor(step * 31 + 7, cities.size)),
  remove: (cities, step) => cities.remove(cities.at(placeFor(step, cities.size))!.id),
  editOne: (cities) => cities.update(cities.at(0)!.id, (city) => city.population++),
  editTen: (cities, step) => cities.update(cities.at(step % 10)!.id, (city) => city.population++),
  addSecond: (cities, step) => cities.add(newCity(cities.at(0)!, step), { at: 1 }),
  addMiddle: (cities, step) => cities.add(newCity(cities.at(0)!, step), { at: cities.size >> 1 }),
} satisfies Record<string, Edit>;

/** A kind of local write. */
export type EditName = keyof typeof EDITS;

/** What to measure. */
export interface Plan {
  readonly cities: readonly City[];
  readonly edits: readonly EditName[];
  /** How many edits make one sample. */
  readonly batch: number;
  readonly samples: number;
}

/** What it costs to receive a document and then updates to it. Times are in milliseconds. */
export interface Receiving {
  readonly documentBytes: number;
  readonly heapBytes: number;
  readonly opening: number;
  /** For each of the plan's edits, samples of the time per update. */
  readonly updates: readonly number[][];
}

/** Times a replica as it opens a document and applies another's updates, one at a time. */
export function receive({ cities, edits, batch, samples }: Plan): Receiving {
  const writer = replicaOf(cities);
  const saved = Y.encodeStateAsUpdate(writer.doc);
  const emptyHeap = reachableBytes();
  const start = performance.now();
  const reader = replicaOf([], saved);
  const opening = performance.now() - start;
  const heapBytes = reachableBytes() - emptyHeap;

  const outbox: Uint8Array[] = [];
  writer.doc.on('update', (update) => outbox.push(update));
  let step = 0;

  function sample(name: EditName): number {
    for (let count = 0; count < batch; count++) EDITS[name](writer.store.tables.cities, step++);
    const updates = outbox.splice(0);
    const start = performance.now();
    for (const update of updates) Y.applyUpdate(reader.doc, update);
    return (performance.now() - start) / updates.length;
  }

  // The kinds take turns, so that adds and removals cancel out and the table stays near its size.
  const rounds = Array.from({ length: WARM_UP_ROUNDS + samples }, () => edits.map(sample)).slice(
    WARM_UP_ROUNDS,
  );
  const updates = edits.map((_, at) => rounds.map((round) => round[at]!));
  expectInStep(reader, writer);
  return { documentBytes: saved.length, heapBytes, opening, updates };
}

/** For each of the plan's edits, the mean bytes that one sends and adds to the encoded document. */
export function grow({ cities, edits, batch }: Plan): { sent: number; kept: number }[] {
  return edits.map((name) => {
    const writer = replicaOf(cities);
    const before = Y.encodeStateAsUpdate(writer.doc).length;
    let sent = 0;
    writer.doc.on('update', (update) => (sent += update.length));
    for (let step = 0; step < batch; step++) EDITS[name](writer.store.tables.cities, step);
    const after = Y.encodeStateAsUpdate(writer.doc);
    expectInStep(replicaOf([], after), writer);
    return { sent: sent / batch, kept: (after.length - before) / batch };
  });
}

function replicaOf(cities: readonly City[], saved?: Uint8Array): { store: Store<typeof tables>; doc: Y.Doc } {
  const store = createStore(tables, { initial: { cities } });
  const doc = new Y.Doc();
  if (saved) Y.applyUpdate(doc, saved);
  bindYjs(store, doc);
  return { store, doc };
}

function expectInStep(a: Replica, b: Replica): void {
  deepStrictEqual(toPlain(a.store.getState()), toPlain(b.store.getState()));
}
