import fc from 'fast-check';
import { createStore, KeyfoldError, table } from 'keyfold';
import { expect, test } from 'vitest';
import { bindMemorySource } from '../testing/memory-source.js';

const schema = {
  '~standard': {
    version: 1,
    vendor: 'test',
    validate: (value) => (value.bad ? { issues: [{ message: 'is bad' }] } : { value }),
  },
};

/** Groups of tables, those referred to first. `teams` and `users` refer to each other, `posts` to itself. */
const GROUPS = [['tags'], ['teams', 'users'], ['posts']];
const REFERENCES = {
  tags: {},
  teams: { one: 'users' },
  users: { one: 'teams', many: 'tags' },
  posts: { one: 'users', many: 'posts' },
};
const NAMES = Object.keys(REFERENCES);

function define(name) {
  let definition = table(schema).unique('code').unique('aliases', { each: true });
  for (const [field, references] of Object.entries(REFERENCES[name])) {
    definition = definition.index(field, { references, each: field === 'many', onDelete: 'cascade' });
  }
  return definition;
}
// Declared against the order of their references, which must not matter.
const tables = Object.fromEntries(NAMES.toReversed().map((name) => [name, define(name)]));

/** The rule, from scratch and with no thought for cost. Gives the code that each held entity is held for. */
function judge(contents) {
  const held = new Map();
  const all = NAMES.flatMap((name) => contents[name].map((entity) => ({ ...entity, name })));
  const label = ({ name, id }) => `${name} ${id}`;
  const isIn = (wanted) => all.some((entity) => label(entity) === wanted) && !held.has(wanted);
  const targets = (entity) =>
    Object.entries(REFERENCES[entity.name]).flatMap(([field, name]) =>
      [entity[field] ?? []].flat().map((id) => label({ name, id })),
    );

  for (const group of GROUPS) {
    const standing = () => all.filter((entity) => group.includes(entity.name) && !held.has(label(entity)));
    const holdDangling = () => {
      for (let entity; (entity = standing().find((each) => !targets(each).every(isIn)));) {
        held.set(label(entity), 'broken-reference');
      }
    };
    for (const entity of standing()) if (entity.bad) held.set(label(entity), 'invalid-entity');
    holdDangling();
    const taken = new Set();
    for (const entity of standing().sort((a, b) => a.id - b.id)) {
      const keys = entity.aliases.map((alias) => `${entity.name} alias ${alias}`);
      if (entity.code !== null) keys.push(`${entity.name} code ${entity.code}`);
      if (keys.some((key) => taken.has(key))) held.set(label(entity), 'duplicate-key');
      else for (const key of keys) taken.add(key);
    }
    holdDangling();
  }
  return held;
}

const id = fc.nat(4);
const sometimes = (arbitrary, otherwise) => fc.oneof(arbitrary, fc.constant(otherwise));
const fields = fc.record(
  {
    code: sometimes(fc.nat(2), null),
    aliases: sometimes(fc.array(fc.nat(3), { maxLength: 2 }), []),
    one: sometimes(id, null),
    many: sometimes(fc.array(id, { maxLength: 2 }), []),
    bad: fc.nat(11).map((roll) => roll === 5),
    note: fc.nat(1),
  },
  { noNullPrototype: true },
);
const change = fc
  .tuple(
    fc.constantFrom(...NAMES),
    id,
    fc.option(fields, { nil: undefined }),
    sometimes(fc.nat(9), undefined),
  )
  .map(([name, id, rest, rank]) => [name, id, rest && { id, ...rest }, rank]);
const steps = (...kinds) =>
  fc.array(fc.tuple(fc.constantFrom(...kinds), fc.array(change, { minLength: 1, maxLength: 5 })), {
    maxLength: 40,
    size: 'max',
  });

function run(script, { evicts }) {
  const store = createStore(tables, {
    onError(error) {
      errors.push(error);
    },
  });
  const errors = [];
  const source = bindMemorySource(store);
  let shown = source.link.conflicts;

  for (const [kind, changes] of script) {
    const notified = source.counts.notified;
    if (kind === 'remote') source.receive(changes);
    else if (kind === 'reload') source.reload();
    else writeLocally(store, kind, changes[0]);
    expect(errors).toEqual([]);

    const contents = Object.fromEntries(
      NAMES.map((name) => [name, source.entries(name).map((e) => e.value)]),
    );
    const held = judge(contents);
    expect(source.held().sort()).toEqual([...held].map((pair) => pair.join(' ')).sort());
    for (const name of NAMES) {
      const stored = store.getState()[name];
      const admitted = contents[name].filter(({ id }) => !held.has(`${name} ${id}`));
      expect(stored.toArray()).toEqual(admitted.filter(({ id }) => !evicts || stored.has(id)));
    }
    if (source.link.conflicts !== shown) expect(source.counts.notified).toBeGreaterThan(notified);
    shown = source.link.conflicts;
  }

  const reasons = () => source.link.conflicts.map(({ entity, error }) => [entity, error.message]);
  const incremental = reasons();
  source.reload();
  expect(reasons()).toEqual(incremental);
}

function writeLocally(store, kind, [name, id, value]) {
  try {
    if (kind === 'evict') store.transact((tx) => tx[name].remove(id), { origin: 'cache', exact: true });
    else if (value) store.tables[name].set(value);
    else store.tables[name].remove(id);
  } catch (error) {
    if (!(error instanceof KeyfoldError)) throw error;
  }
}

test('what is stored, its order and what is held follow from the contents of the source alone', () => {
  const script = steps('remote', 'remote', 'remote', 'local', 'local', 'reload');
  fc.assert(
    fc.property(script, (each) => run(each, { evicts: false })),
    { seed: 1, numRuns: 300 },
  );
});

test('evictions change nothing about what is held', () => {
  fc.assert(
    fc.property(steps('remote', 'remote', 'local', 'evict'), (each) => run(each, { evicts: true })),
    { seed: 2, numRuns: 300 },
  );
});
