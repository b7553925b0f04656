// What must be true of a snapshot and of a commit, judged by the model.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { applyPatches as applyWithImmer, enablePatches, type Patch as ImmerPatch } from 'immer';
import { createStore, toPlain, type Tables } from 'keyfold';
import { checkSnapshot } from '../../packages/core/src/testing/invariants.js';
import { differences } from './naive/changes.js';
import { idOf, same, textOf } from './naive/keys.js';
import { snapshotOf, type Plain } from './naive/reads.js';
import { areEqual } from './naive/store.js';
import type { Loose, Schema } from './schema.js';

enablePatches();

export function assertEqual(actual: unknown, expected: unknown, what: unknown): void {
  if (areEqual(actual, expected)) return;
  const subject = typeof what === 'string' ? what : inspect(what, { depth: null });
  throw new assert.AssertionError({ message: `Keyfold and the model differ: ${subject}`, actual, expected });
}

export function checkContents(snapshot: Loose, plain: Plain, what = 'the entities'): void {
  assertEqual(toPlain(snapshot), plain, what);
}

/** Checks the structures, and every key of every index. */
export function audit(schema: Schema, snapshot: Loose, plain: Plain): void {
  checkContents(snapshot, plain);
  checkSnapshot(snapshot);
  const model: Loose = snapshotOf(schema, plain);
  for (const [table, { indexes }] of Object.entries(schema)) {
    checkSlice(snapshot[table], model[table], table);
    for (const [name, { unique, sorted }] of Object.entries(indexes)) {
      const [index, expected] = [snapshot[table].by[name], model[table].by[name]];
      const place = `${table}.${name}`;
      assertEqual(index.keys(), expected.keys(), `the keys of ${place}`);
      if (sorted) checkSlice(index.all(), expected.all(), place);
      for (const key of index.keys()) {
        if (unique) assertEqual(index.get(key), expected.get(key), [place, key]);
        else checkSlice(index.get(key), expected.get(key), [place, key]);
      }
    }
  }
}

function checkSlice(slice: Loose, expected: Loose, what: unknown): void {
  const ids = slice.ids();
  assertEqual(
    [ids, slice.size, slice.stats('score')],
    [expected.ids(), expected.size, expected.stats('score')],
    what,
  );
  slice.toArray().forEach((entity: Loose, position: number) => {
    assertEqual([slice.at(position) === entity, slice.indexOf(ids[position])], [true, position], what);
  });
}

/** Checks that `changes` is the net difference, and that whatever is equal has kept its identity. */
export function checkChanges(schema: Schema, { previous, state, changes }: Loose): void {
  assert.equal(
    changes.length === 0,
    previous === state,
    'a new snapshot comes with changes, and only with them',
  );
  for (const [table, declaration] of Object.entries(schema)) {
    const listed = changes.filter((change: Loose) => change.table === table);
    assert.equal(listed.length === 0, previous[table] === state[table], `the identity of ${table}`);
    if (listed.length === 0) continue;
    const expected = differences(declaration, previous[table].toArray(), state[table].toArray());

    let explained = 0;
    for (const { id, before, after, crossed } of expected) {
      assert(before === after || !areEqual(before, after), `an equal entity of ${table} lost its identity`);
      const change = listed.find((other: Loose) => same(other.id, id));
      if (!change && before === after) continue;
      assert(change && change.before === before && change.after === after, `the change to ${textOf(id)}`);
      assert(
        change.moved ? crossed : before !== after,
        `${textOf(id)} is listed wrongly as moved or changed`,
      );
      explained++;
    }
    assert.equal(listed.length, explained, `a change to ${table} is listed twice, or did not happen`);

    const hasStayed = (id: Loose) =>
      !listed.some(
        (change: Loose) => same(change.id, id) && (change.moved || !change.before || !change.after),
      );
    const stayedIn = (snapshot: Loose) =>
      snapshot[table]
        .toArray()
        .map((entity: Loose) => idOf(declaration, entity))
        .filter(hasStayed);
    assertEqual(stayedIn(state), stayedIn(previous), `the order of what did not move in ${table}`);
  }
}

/** Applies a commit's patches forward and back, in another store and, within entities, with Immer. */
export function checkPatches(tables: Tables, commit: Loose): void {
  const { previous, state, changes, patches, inversePatches } = commit;
  const replica: Loose = createStore(tables, { initial: toPlain(previous) });
  replica.applyPatches(patches);
  checkContents(replica.getState(), toPlain(state), 'the patches');
  replica.applyPatches(inversePatches);
  checkContents(replica.getState(), toPlain(previous), 'the inverse patches');

  for (const { table, id, before, after } of changes) {
    if (!before || !after) continue;
    const within: ImmerPatch[] = patches
      .filter(({ path }: Loose) => path.length > 2 && path[0] === table && same(path[1], id))
      .map((patch: Loose) => ({ ...patch, path: patch.path.slice(2) }));
    assertEqual(applyWithImmer(before, within), after, 'the patches as Immer reads them');
  }
}
