// Stores a nested payload with ingest or with normalizr. Runs in a process of its own.
import { isDeepStrictEqual } from 'node:util';
import { createStore, table, type Transaction } from 'keyfold';
import { ingest } from 'keyfold/ingest';
import { normalize, schema } from 'normalizr';
import { collectGarbage } from '../harness/heap.js';
import { createRandom } from '../workloads/random.js';

type Row = Record<string, unknown>;

const tables = {
  users: table<Row>(),
  labels: table<Row>(),
  issues: table<Row>()
    .index('assignee', { references: 'users' })
    .index('labels', { each: true, references: 'labels' }),
  comments: table<Row>().index('issue', { references: 'issues' }).index('author', { references: 'users' }),
};

const user = new schema.Entity('users');
const comment = new schema.Entity(
  'comments',
  { author: user },
  { processStrategy: (value, parent) => ({ ...value, issue: parent.id }) },
);
const issue = new schema.Entity('issues', {
  assignee: user,
  labels: [new schema.Entity('labels')],
  comments: [comment],
});

const WAYS = {
  ingest: (tx: Transaction<typeof tables>, payload: Row[]) => ingest(tx, 'issues', payload),
  normalizr(tx: Transaction<typeof tables>, payload: Row[]) {
    const { entities } = normalize(payload, [issue]);
    for (const name of ['users', 'labels', 'issues', 'comments'] as const) {
      tx[name].upsertMany(Object.values(entities[name]!));
    }
  },
};

/** What to store, how, and how many times. */
export interface PayloadJob {
  readonly way: keyof typeof WAYS;
  readonly size: number;
  readonly samples: number;
}

/** Milliseconds into an empty store, and then for the same payload again, as after a refetch. */
export interface PayloadTimes {
  readonly first: number[];
  readonly again: number[];
}

/** Issues with an assignee, two labels and three comments, each of those with an author. */
function generate(size: number) {
  const random = createRandom(size);
  const someone = (place = random(1000)) => ({ id: `u${place}`, name: `User ${place}` });
  const label = (place: number) => ({ id: `l${place}`, name: `Label ${place}` });
  return Array.from({ length: size }, (_, id) => ({
    id,
    title: `Issue ${id}`,
    points: random(13),
    assignee: someone(),
    labels: [label(random(10)), label(10 + random(10))],
    comments: [0, 1, 2].map((place) => ({ id: id * 3 + place, text: `Comment ${place}`, author: someone() })),
  }));
}

function timeOnce(way: PayloadJob['way'], size: number): [first: number, again: number] {
  const store = createStore(tables);
  const [first, again] = [generate(size), generate(size)].map((payload) => {
    collectGarbage();
    const start = performance.now();
    store.transact((tx) => WAYS[way](tx, payload));
    return performance.now() - start;
  });

  const { users, labels, issues, comments } = store.getState();
  const nested = issues.toArray().map((stored) => ({
    ...stored,
    assignee: users.get(stored.assignee as string),
    labels: (stored.labels as string[]).map((id) => labels.get(id)),
    comments: comments.by.issue
      .get(stored.id as number)
      .toArray()
      .map(({ id, text, author }) => ({ id, text, author: users.get(author as string) })),
  }));
  if (!isDeepStrictEqual(nested, generate(size))) throw new Error(`${way} did not store the payload.`);
  return [first!, again!];
}

/** Times one way, after some rounds on a small payload. Each time, the store must give the payload back. */
export function measurePayloads({ way, size, samples }: PayloadJob): PayloadTimes {
  for (let round = 0; round < 3; round++) timeOnce(way, 2000);
  const times = Array.from({ length: samples }, () => timeOnce(way, size));
  return { first: times.map(([first]) => first), again: times.map(([, again]) => again) };
}
