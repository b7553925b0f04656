// An outbox, in memory, with a server that answers at once when it is let. Runs in a process of its own.
import { createStore, table } from 'keyfold';
import { createOutbox } from 'keyfold/outbox';
import { sample } from '../measure/sampling.js';

/** Milliseconds for a whole queue to drain, and for one push beneath it. */
export interface QueueTimes {
  readonly drain: readonly number[];
  readonly push: readonly number[];
}

const SIZE = 10_000;
const EFFORT = { samples: 5, sampleTime: { read: 20, write: 40 }, rowTime: 1500, loadTime: 0 };

/** A store with a mutation queued for each of its first issues. */
function queueUp(length: number) {
  const issues = table<{ id: number; title: string; points: number }>().index('points');
  const initial = { issues: Array.from({ length: SIZE }, (_, id) => ({ id, title: 'Old', points: 0 })) };
  const store = createStore({ issues }, { initial });
  const sent: unknown[] = [];
  let connect!: () => void;
  const connected = new Promise<void>((resolve) => (connect = resolve));
  const outbox = createOutbox(store, {
    async send({ changes }) {
      await connected;
      sent.push(changes[0]!.id);
    },
  });
  for (let id = 0; id < length; id++) outbox.transact((tx) => tx.issues.update(id, { title: 'New' }));

  async function drain(): Promise<number> {
    const start = performance.now();
    connect();
    await outbox.flush();
    const took = performance.now() - start;
    const confirmed = store.getConfirmedState().issues.filter(({ title }) => title === 'New');
    if (confirmed.size !== length || sent.length !== length || sent.some((id, place) => id !== place)) {
      throw new Error('The mutations were not each sent and confirmed once, in order.');
    }
    await outbox.dispose();
    return took;
  }
  return { store, drain };
}

/** The server's changes to issues that no mutation concerns. */
async function timePushes(length: number): Promise<readonly number[]> {
  const { store, drain } = queueUp(length);
  let pushes = 0;
  const idOf = (push: number): number => SIZE / 2 + (push % (SIZE / 2));
  const prepare = (count: number) => ({
    run() {
      for (let left = count; left > 0; left--) store.tables.issues.update(idOf(++pushes), { points: pushes });
    },
    check() {
      const { issues } = store.getState();
      if (issues.get(idOf(pushes))!.points !== pushes || issues.get(length - 1)!.title !== 'New') {
        throw new Error('A push or a queued mutation is not shown.');
      }
    },
  });
  const { values } = await sample({ kind: 'write', chunkLimit: 4096, prepare }, EFFORT);
  await drain();
  return values;
}

/** Times queues of each length, in turns, after a round that is thrown away. */
export async function measureQueues(lengths: readonly number[]): Promise<QueueTimes[]> {
  const drains = lengths.map((): number[] => []);
  for (let round = 0; round <= EFFORT.samples; round++) {
    for (const [place, length] of lengths.entries()) drains[place]!.push(await queueUp(length).drain());
  }
  await timePushes(lengths[0]!);
  const times: QueueTimes[] = [];
  for (const [place, length] of lengths.entries()) {
    times.push({ drain: drains[place]!.slice(1), push: await timePushes(length) });
  }
  return times;
}
