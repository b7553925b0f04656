import { createStore, table, type Store } from 'keyfold';
import { persist } from 'keyfold/persist';
import { collectGarbage } from '../harness/heap.js';
import type { City } from '../workloads/cities.js';

const tables = {
  cities: table<City>()
    .index('country', { orderBy: '-population' })
    .index('name')
    .index('population', { sorted: true }),
};

/** The page size of keyfold/persist, so that the bare read makes the same requests. */
const PAGE_SIZE = 500;

const nameFor = (size: number): string => `cities-${size}`;

function expectSize(store: Store<typeof tables>, size: number): void {
  const found = store.getState().cities.size;
  if (found !== size) throw new Error(`Loaded ${found} cities, not ${size}.`);
}

function resultOf<Result>(request: IDBRequest<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/** Milliseconds to seed a new database with the first `size` cities. */
export async function seed(size: number): Promise<number> {
  const cities = ((await (await fetch('/cities.json')).json()) as City[]).slice(0, size);
  const store = createStore(tables, { initial: { cities } });
  const start = performance.now();
  await persist(store, { name: nameFor(size) }).dispose();
  return performance.now() - start;
}

/** Milliseconds from an empty store to one with every saved city. */
export async function reopen(size: number): Promise<number> {
  collectGarbage();
  const start = performance.now();
  const store = createStore(tables);
  const saving = persist(store, { name: nameFor(size) });
  await saving.ready;
  const elapsed = performance.now() - start;
  expectSize(store, size);
  await saving.dispose();
  return elapsed;
}

/** Milliseconds to read the same rows in pages, and to make a store of them in whatever order they came. */
export async function readBare(size: number): Promise<{ read: number; load: number }> {
  collectGarbage();
  const start = performance.now();
  const database = await resultOf(indexedDB.open(nameFor(size)));
  const rows = database.transaction('rows').objectStore('rows');
  const cities: City[] = [];
  for (let range: IDBKeyRange | undefined; ;) {
    const page = (await resultOf(rows.getAll(range, PAGE_SIZE))) as { entity: City }[];
    for (const { entity } of page) cities.push(entity);
    if (page.length < PAGE_SIZE) break;
    range = IDBKeyRange.lowerBound(['cities', cities.at(-1)!.id], true);
  }
  const read = performance.now() - start;
  const store = createStore(tables, { initial: { cities } });
  const load = performance.now() - start - read;
  expectSize(store, size);
  database.close();
  return { read, load };
}

/** For each size, the milliseconds from each of `count` edits to the end of its flush. The sizes take turns. */
export async function saveEdits({ sizes, count }: { sizes: number[]; count: number }): Promise<number[][]> {
  const runs = sizes.map((size) => {
    const store = createStore(tables);
    return { size, store, saving: persist(store, { name: nameFor(size) }), samples: [] as number[] };
  });
  await Promise.all(runs.map(({ saving }) => saving.ready));
  collectGarbage();

  for (let edit = 0; edit < count; edit++) {
    for (const { size, store, saving, samples } of runs) {
      const { id, population } = store.getState().cities.at((edit * 7_919) % size)!;
      const start = performance.now();
      store.tables.cities.update(id, { population: population + 1 });
      await saving.flush();
      samples.push(performance.now() - start);

      const database = await resultOf(indexedDB.open(nameFor(size)));
      const row = await resultOf(database.transaction('rows').objectStore('rows').get(['cities', id]));
      database.close();
      if (row.entity.population !== population + 1) throw new Error(`The edit to city ${id} was not saved.`);
    }
  }
  await Promise.all(runs.map(({ saving }) => saving.dispose()));
  return runs.map(({ samples }) => samples);
}
