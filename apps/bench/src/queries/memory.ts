// What Keyfold's queries keep. Runs in a process of its own.
import { setImmediate } from 'node:timers/promises';
import { query } from 'keyfold/query';
import { reachableBytes } from '../harness/heap.js';
import { storeOf } from './engines/keyfold.js';
import { generateTracker } from './tracker.js';

/** Bytes. */
export interface Retention {
  readonly perMatch: number;
  readonly perDropped: number;
}

/** A weak reference keeps its target until the task ends, and a finalizer runs in a later one. */
async function settledBytes(): Promise<number> {
  for (let round = 0; round < 3; round++) {
    await setImmediate();
    reachableBytes();
  }
  return reachableBytes();
}

/** Measures a watched result that no index holds already, and then queries that are made and dropped. */
export async function measureRetention({
  size,
  dropped,
  rounds,
}: Record<'size' | 'dropped' | 'rounds', number>): Promise<Retention> {
  const tracker = generateTracker(size);
  const store = storeOf(tracker);
  type State = ReturnType<typeof store.getState>;

  function watchOnce(select: (state: State) => { size: number }): () => void {
    const stop = store.watch(select, (rows) => rows.size);
    void select(store.getState()).size;
    store.tables.issues.update(tracker.issues[0]!.id, (issue) => void issue.updatedAt++);
    return stop;
  }

  function churn(from: number, count: number): void {
    for (let made = from; made < from + count; made++) {
      const assignee = tracker.users[made % tracker.users.length]!.id;
      const where = { assignee, title: { contains: String(made) } };
      watchOnce((state) => query(state, 'issues', { where, orderBy: 'title' }))();
    }
  }

  const urgent = (state: State) =>
    query(state, 'issues', { where: { status: 'open', priority: { gte: 2 } }, orderBy: '-points' });
  const matches = tracker.issues.filter(({ status, priority }) => status === 'open' && priority >= 2).length;
  const idle = await settledBytes();
  const stop = watchOnce(urgent);
  const watching = await settledBytes();
  if (urgent(store.getState()).size !== matches) throw new Error('The watched result has the wrong size.');
  stop();

  // A first round, so that the code is compiled and whatever has a bound has reached it.
  churn(0, dropped);
  const beforeChurn = await settledBytes();
  // V8 goes on compiling, by 100 to 200 kB however many follow. A leak would grow with each round.
  for (let round = 1; round <= rounds; round++) {
    churn(round * dropped, dropped);
    await settledBytes();
  }
  const afterChurn = await settledBytes();
  // Read last, so that the store cannot be collected before it is weighed.
  if (store.getState().issues.size !== tracker.issues.length) throw new Error('Issues were lost.');
  return {
    perMatch: (watching - idle) / matches,
    perDropped: (afterChurn - beforeChurn) / (rounds * dropped),
  };
}
