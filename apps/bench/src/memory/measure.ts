import { equal } from 'node:assert/strict';
import { setImmediate } from 'node:timers/promises';
import { load } from '../contenders/keyfold.js';
import { collectGarbage, reachableBytes } from '../harness/heap.js';
import { createRow } from '../workloads/datasets.js';
import type { Row } from '../workloads/row.js';

/** How much churn to put a table of how many rows through, and how often to weigh it. */
export interface Churn {
  readonly size: number;
  readonly pairs: number;
  readonly readings: number;
}

/** A row whose id and three keys have never been used. */
function newRow(serial: number): Row {
  return createRow(serial, { group: `group-${serial}`, score: serial });
}

function loadRows(size: number): ReturnType<typeof load> {
  return load(Array.from({ length: size }, (_, serial) => newRow(serial)));
}

/** Adds a new row and removes the oldest, again and again. Gives the bytes that the store holds along the way. */
export function churn(plan: Churn): number[] {
  // Compiled code is on the heap too, so it is made before anything is weighed.
  weigh({ size: 500, pairs: 10_000, readings: 1 });
  return weigh(plan);
}

function weigh({ size, pairs, readings }: Churn): number[] {
  const emptyBytes = reachableBytes();
  const contender = loadRows(size);
  const bytes = [reachableBytes() - emptyBytes];
  let removed = 0;
  for (let reading = 1; reading <= readings; reading++) {
    for (; removed < (pairs * reading) / readings; removed++) {
      contender.insert(newRow(size + removed));
      contender.remove(newRow(removed).id);
    }
    bytes.push(reachableBytes() - emptyBytes);
  }
  const held = contender.pageAt(0, size + 1);
  equal(held.length, size);
  equal(held[0]!.id, newRow(pairs).id);
  return bytes;
}

/** Drops a snapshot and a watcher of a store that lives on, and says whether each was then collected. */
export async function drop(size: number): Promise<{ snapshot: boolean; watcher: boolean }> {
  const { store } = loadRows(size);
  const { id } = newRow(0);

  function dropSnapshot(): WeakRef<object>[] {
    store.tables.rows.update(id, { visits: 1 });
    const snapshot = store.getState();
    store.tables.rows.update(id, { visits: 2 });
    return [new WeakRef(snapshot), new WeakRef(snapshot.rows.get(id)!)];
  }

  function dropWatcher(): WeakRef<object>[] {
    const selector = ({ rows }: ReturnType<typeof store.getState>): unknown => [
      rows.get(id),
      rows.by.score.range({ lt: 10 }).size,
    ];
    const listener = (): void => {};
    const stop = store.watch(selector, listener);
    store.tables.rows.update(id, { visits: 3 });
    stop();
    return [new WeakRef(selector), new WeakRef(listener)];
  }

  const snapshot = await isCollected(dropSnapshot());
  const watcher = await isCollected(dropWatcher());
  equal(store.getState().rows.size, size);
  return { snapshot, watcher };
}

async function isCollected(references: readonly WeakRef<object>[]): Promise<boolean> {
  // A WeakRef holds its target until the end of the task that made it.
  await setImmediate();
  collectGarbage();
  return references.every((reference) => reference.deref() === undefined);
}
