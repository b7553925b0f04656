// Random queries under random writes, against the naive evaluator. Nodes hold four entries, so that trees are
// deep and a parent with five children is already one whose counts are remembered.
import assert from 'node:assert/strict';
import { inspect, isDeepStrictEqual } from 'node:util';
import { createStore, KeyfoldError, toPlain } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { test, vi } from 'vitest';
import { groupBy, query } from './index.js';
import { Naive, type Loose } from './testing/naive.js';
import { LINKS, Random, TABLES } from './testing/random.js';

vi.mock('../../core/src/structures/node-size.js', () => ({ NODE_BITS: 2 }));

const FIRST_SEED = Number(process.env.FIRST_SEED ?? 0);
const SEEDS = Number(process.env.SEEDS ?? 30);

const ask = ({ table, by, spec }: Loose, state: Loose): Loose =>
  by ? groupBy(state, table, by, spec) : query(state, table, spec);

/** Any outcome as a list of groups. */
const groupsOf = ({ by }: Loose, outcome: Loose): Loose[] => (by ? outcome : [{ key: null, rows: outcome }]);

function expected({ table, by, spec }: Loose, state: Loose): Loose[] {
  const naive = new Naive(toPlain(state), LINKS);
  return by ? naive.groupBy(table, by, spec) : [{ key: null, rows: naive.query(table, spec) }];
}

function check(question: Loose, outcome: Loose, right: Loose[]) {
  const groups = groupsOf(question, outcome);
  const found = groups.map(({ key, rows }) => ({ key, rows: [...rows] }));
  if (!isDeepStrictEqual(found, right))
    assert.deepEqual(found, right, inspect({ question, found, right }, { depth: 9 }));
  groups.forEach(({ rows }, place) => {
    const list: Loose[] = right[place].rows;
    const ids = list.map(({ id }) => id);
    assert.deepEqual(rows.ids(), ids);
    for (let id = 0; id < 8; id++) assert.equal(rows.indexOf(id), ids.indexOf(id));
    assert.equal(
      rows.slice(1).stats('note').sum,
      list.slice(1).reduce((sum, row) => sum + row.note, 0),
    );
  });
}

/** What has not changed, judged by the stored entities that it is made of, is the same object. */
function checkIdentity(question: Loose, before: Loose, after: Loose, isUntouched: (row: Loose) => boolean) {
  const [earlier, later] = [before, after].map((outcome) => groupsOf(question, outcome)) as [
    Loose[],
    Loose[],
  ];
  const isSame = (a: readonly unknown[], b: readonly unknown[]) =>
    a.length === b.length && a.every((item, at) => item === b[at]);
  for (const group of later) {
    const old = earlier.find(({ key }) => isDeepStrictEqual(key, group.key));
    if (!old) continue;
    for (const row of group.rows) {
      const known = old.rows.toArray().find(({ id }: Loose) => id === row.id);
      if (isDeepStrictEqual(known, row) && isUntouched(row))
        assert.ok(known === row, inspect(question, { depth: 9 }));
    }
    if (isSame(old.rows.toArray(), group.rows.toArray()))
      assert.ok(question.by ? old === group : before === after);
  }
  if (question.by && isSame(earlier, later)) assert.ok(before === after);
}

function trial(seed: number) {
  const random = new Random(seed);
  const errors: unknown[] = [];
  const store: Loose = createStore(random.tables(), {
    initial: random.initial(),
    onError: (error) => errors.push(error),
  });
  const history = createHistory(store);
  const snapshots = [store.getState()];
  const pending: Loose[] = [];
  const unread: (() => void)[] = [];
  let preview: Loose = null;

  function watch(question: Loose) {
    const watcher: Loose = { question, runs: 0, isWatched: !random.oneIn(5) };
    const select = (state: Loose) => (watcher.runs++, (watcher.latest = ask(question, state)));
    if (watcher.isWatched) watcher.stop = store.watch(select, () => {});
    else select(preview ?? store.getState());
    return Object.assign(watcher, { checked: watcher.latest, runs: 0 });
  }
  function draw() {
    const table = random.pick([...TABLES, 'issues', 'issues', 'users', 'users']);
    const by = random.oneIn(5) && (random.oneIn(3) ? [random.path(table), 'm'] : random.path(table));
    return { table, by, spec: random.spec(table) };
  }
  // Several of one shape, each for another key, are what commits are routed among.
  const family = draw();
  const field = random.path(family.table);
  const sibling = (key: number) => ({
    ...family,
    spec: { ...family.spec, where: { AND: [family.spec.where], [field]: key < 3 ? key : { gte: key } } },
  });
  const watchers = [...Array.from({ length: 6 }, draw), ...[0, 1, 2, 3].map(sibling)].map(watch);

  const writes = () => {
    const steps = [random.write(), ...random.list(random.oneIn(3) ? 4 : 0, () => random.write())];
    return (tx: Loose) => steps.forEach((step) => step(tx));
  };
  const steps = [
    ...Array<() => void>(12).fill(() => store.transact(writes())),
    () => pending.push(store.optimistic(writes())),
    () => pending.shift()?.[random.pick(['confirm', 'rollback'])](),
    () => (random.oneIn(3) ? history.redo() : history.undo()),
    () => random.oneIn(3) && store.restore(random.pick(snapshots)),
    () => store.preview((preview = !preview && random.oneIn(2) ? random.pick(snapshots) : null)),
    () => {
      const place = random.below(watchers.length);
      watchers[place].stop?.();
      watchers[place] = watch(random.oneIn(2) ? watchers[place].question : draw());
    },
    () => {
      const { question } = random.pick(watchers);
      const old = random.pick(snapshots);
      check(question, ask(question, old), expected(question, old));
      disturbed.add(question);
    },
    () => {
      const { question } = random.pick(watchers);
      disturbed.add(question);
      store.transact((tx: Loose) => {
        const before = ask(question, tx);
        const right = expected(question, tx);
        tx.issues.set(random.entity('issues'));
        check(question, ask(question, tx), expected(question, tx));
        check(question, before, right);
      });
    },
  ];
  /** Asking of other snapshots moves an answer that nobody watches, so its rows may be new but equal. */
  const disturbed = new Set();

  for (let count = 0; count < 50; count++) {
    const before = preview ?? store.getState();
    try {
      random.pick(steps)();
    } catch (error) {
      if (!(error instanceof KeyfoldError) || error.code === 'misuse') throw error;
    }
    const shown = preview ?? store.getState();
    snapshots.push(store.getState());
    const rewritten = TABLES.flatMap((name) =>
      shown[name].toArray().filter((entity: Loose) => {
        const old = before[name].get(entity.id);
        return (
          old !== entity &&
          isDeepStrictEqual({ ...old, boss: 0, labels: 0 }, { ...entity, boss: 0, labels: 0 })
        );
      }),
    );

    for (const watcher of watchers) {
      const { question, checked, isWatched } = watcher;
      const outcome = isWatched ? watcher.latest : ask(question, shown);
      const right = expected(question, shown);
      if (isWatched && outcome === checked) assert.equal(watcher.runs, 0, 'woken needlessly');
      // Rows are made when first read, so some results are left unread until the store has moved on.
      if (random.oneIn(4)) unread.push(() => check(question, outcome, right));
      else {
        check(question, outcome, right);
        if (
          isWatched ||
          (!disturbed.has(question) &&
            !watchers.some((other) => other !== watcher && isDeepStrictEqual(other.question, question)))
        )
          checkIdentity(question, checked, outcome, () => rewritten.length === 0);
      }
      Object.assign(watcher, { checked: outcome, runs: 0 });
    }
    disturbed.clear();
  }
  for (const read of unread) read();
  assert.deepEqual(
    errors.filter((error) => !(error instanceof KeyfoldError)),
    [],
  );
}

test('every live result is what the naive evaluator gives, and keeps what did not change', () => {
  for (let seed = FIRST_SEED; seed < FIRST_SEED + SEEDS; seed++) {
    try {
      trial(seed);
    } catch (cause) {
      throw new Error(`Seed ${seed} fails. Run it alone with FIRST_SEED=${seed} SEEDS=1.`, { cause });
    }
  }
});
