import { expect, test } from 'vitest';
import { drawing, randomFrom } from './draw.js';
import { INDEXINGS } from './layout.js';
import { Trial } from './trial.js';

const layout = {
  users: {
    fields: ['name', 'team', 'age'],
    links: { manager: { key: 'managerId', to: 'users', inverse: 'reports', onDelete: 'unset' } },
  },
  labels: { fields: ['name', 'weight'] },
  issues: {
    fields: ['title', 'status', 'points'],
    links: {
      assignee: { key: 'assigneeId', to: 'users', inverse: 'assigned', onDelete: 'unset' },
      labels: { key: 'labelIds', to: 'labels', inverse: 'issues', each: true },
      topic: { key: 'topicId', to: 'labels', inverse: 'topical' },
    },
  },
  comments: {
    fields: ['text', 'at'],
    links: {
      issue: { key: 'issueId', to: 'issues', inverse: 'comments', onDelete: 'cascade' },
      author: { key: 'authorId', to: 'users', inverse: 'written', onDelete: 'unset' },
    },
  },
};

const TEXTS = [
  'ada',
  'Ada',
  'ADAM',
  'émile',
  'Emile',
  'bob',
  "o'hara",
  '100%',
  'a_b',
  'a.b',
  'zoë',
  '',
  null,
];

function generate(seed) {
  const random = randomFrom(seed);
  const pick = (...values) => values[random(values.length)];
  const idUpTo = (count) => (random(6) ? 1 + random(count) : null);
  const number = () => pick(null, -1, 0, 0.5, 1, 2, 3, 10);
  // Ids are out of order, so that table order is not the order of ids.
  const rows = (count, make) =>
    Array.from({ length: count }, (_, place) => ({ id: 1 + ((place * 7) % count), ...make() }));
  return {
    users: rows(12, () => ({
      name: pick(...TEXTS),
      team: pick('a', 'b', null),
      age: number(),
      managerId: idUpTo(12),
    })),
    labels: rows(5, () => ({ name: pick(...TEXTS), weight: number() })),
    issues: rows(40, () => ({
      title: pick(...TEXTS),
      status: pick('open', 'closed'),
      points: number(),
      assigneeId: idUpTo(12),
      labelIds: [...new Set(Array.from({ length: random(4) }, () => 1 + random(6)))],
      topicId: idUpTo(6),
    })),
    comments: rows(60, () => ({
      text: pick(...TEXTS),
      at: number(),
      issueId: idUpTo(40),
      authorId: idUpTo(12),
    })),
  };
}

const SEEDS = Number(process.env.SQLITE_SEEDS ?? 3);
const [QUESTIONS, COMMITS] = [25, 15];

test.for(
  Object.keys(INDEXINGS).flatMap((indexing, place) =>
    Array.from({ length: SEEDS }, (_, seed) => [indexing, 1 + place + seed * 4]),
  ),
)('with %s indexes, live queries agree with SQLite across writes (seed %i)', ([indexing, seed]) => {
  const contents = generate(seed);
  const draw = drawing(layout, contents, seed);
  const trial = new Trial(layout, contents, INDEXINGS[indexing]);
  for (let asked = 0; asked < QUESTIONS; asked++) {
    const table = draw.pick(['users', 'labels', 'issues', 'issues', 'comments']);
    trial.watch({ table, spec: draw.spec(table), by: asked % 5 === 0 ? draw.path(table) : undefined });
  }
  for (let made = 0; made < COMMITS; made++) {
    trial.commit(draw.pick([1, 1, 1, 2, 8]), () => draw.write((table) => trial.idIn(table, draw.random)));
  }
  expect(trial.found).toBeGreaterThan((QUESTIONS * COMMITS) / 4);
  trial.close();
});
