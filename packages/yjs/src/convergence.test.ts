import fc from 'fast-check';
import { createState, KeyfoldError, table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { z } from 'zod';
import { replica, updatesOf } from './testing/replicas.js';

const id = z.union([z.number(), z.string()]);
const user = z.object({
  id,
  email: z.string().nullable(),
  aliases: z.array(z.string()),
  team: id.nullable(),
  boss: id.nullable(),
  hours: z.object({ from: z.number(), to: z.number() }).refine(({ from, to }) => from <= to),
});
const tables = {
  teams: table().unique('name'),
  users: table(user)
    .unique('email')
    .unique('alias', { key: 'aliases', each: true })
    .index('team', { references: 'teams', onDelete: 'cascade' })
    .index('boss', { references: 'users', onDelete: 'unset' }),
};
const blank = { email: null, aliases: [], team: null, boss: null, hours: { from: 0, to: 3 } };
const initial = { teams: [{ id: 0 }, { id: 1 }], users: [0, 1, 2].map((id) => ({ ...blank, id })) };

// So few ids and keys that replicas clash all the time.
const anyId = fc.constantFrom(0, 1, 2, 3, '0');
const name = fc.constantFrom('a', 'b', 'c');
const tableName = fc.constantFrom('teams', 'users');
const small = fc.nat(3);
const fields = fc.oneof(
  fc.record({ email: fc.option(name) }),
  fc.record({ aliases: fc.uniqueArray(name, { maxLength: 2 }) }),
  fc.record({ team: fc.option(anyId) }),
  fc.record({ boss: fc.option(anyId) }),
);

const edits = {
  addUser: [
    [anyId, fields, small],
    (r, id, more, at) => r.users.add({ ...blank, id, ...more }, { at: Math.min(at, r.users.size) }),
  ],
  setTeam: [[anyId, fc.option(name)], (r, id, name) => r.teams.set(name ? { id, name } : { id })],
  update: [[anyId, fields], (r, id, changes) => r.users.update(id, changes)],
  join: [[small, fc.nat(1)], (r, id, team) => r.users.update(id, { team })],
  disband: [[fc.nat(1)], (r, team) => r.teams.remove(team)],
  // Either is valid alone, but merged they can end the day before it starts.
  startLate: [
    [fc.nat(1), fc.constantFrom(0, 2)],
    (r, id, hour) => r.users.update(id, (draft) => (draft.hours.from = hour)),
  ],
  endEarly: [
    [fc.nat(1), fc.constantFrom(1, 3)],
    (r, id, hour) => r.users.update(id, (draft) => (draft.hours.to = hour)),
  ],
  remove: [[tableName, anyId], (r, name, id) => r[name].remove(id)],
  move: [[tableName, anyId, small], (r, name, id, at) => r[name].move(id, Math.min(at, r[name].size - 1))],
  rekey: [[tableName, anyId, anyId], (r, name, id, newId) => r[name].rekey(id, newId)],
  reverse: [[tableName], (r, name) => r[name].setAll(r[name].reverse())],
  discard: [[small], ({ binding }, at) => binding.conflicts[at] && binding.discard(binding.conflicts[at])],
  undo: [[], (r) => r.history.undo()],
};

const who = fc.nat(2);
const step = fc.oneof(
  ...Object.entries(edits).map(([edit, [args]]) =>
    fc.record({ who, edit: fc.constant(edit), args: fc.tuple(...args) }),
  ),
  { weight: 6, arbitrary: fc.record({ who, deliver: fc.nat(), repeat: fc.boolean() }) },
  { weight: 2, arbitrary: fc.record({ who, drain: fc.constant(true) }) },
  fc.record({ who, cutOff: fc.boolean() }),
);

function view({ plain, binding }) {
  const conflicts = binding.conflicts.map(({ error, ...held }) => ({ ...held, reason: error.message }));
  return { tables: plain(), conflicts };
}

function expectSound(r) {
  // Building a new snapshot checks every schema, unique key and reference from scratch.
  createState(tables, r.plain());
  expect(r.errors).toEqual([]);
  const doc = new Y.Doc();
  for (const name of Object.keys(tables)) {
    for (const [key, text] of r.doc.getMap(`keyfold:${name}`)) doc.getMap(`keyfold:${name}`).set(key, text);
  }
  expect(view(r)).toStrictEqual(view(replica(tables, { from: { doc } })));
}

test('three replicas converge through partitions and reordered or repeated delivery', () => {
  const reasons = new Set();
  const steps = fc.array(step, { maxLength: 60, size: 'max' });
  const seeded = fc.tuple(fc.boolean(), fc.boolean(), fc.boolean());

  const property = fc.property(seeded, steps, fc.infiniteStream(fc.nat()), (seeded, steps, picks) => {
    const replicas = seeded.map((isSeeded, at) => {
      const r = replica(tables, { clientId: at + 1, initial: isSeeded ? initial : undefined });
      const outbox = updatesOf(r);
      outbox.push(Y.encodeStateAsUpdate(r.doc));
      return { ...r, outbox, inbox: [], isCutOff: false, history: createHistory(r.store) };
    });

    function post() {
      for (const from of replicas.filter(({ isCutOff }) => !isCutOff)) {
        for (const update of from.outbox.splice(0))
          replicas.forEach((to) => to !== from && to.inbox.push(update));
      }
    }

    function deliver(r, pick, repeat) {
      if (r.isCutOff || r.inbox.length === 0) return;
      const at = pick % r.inbox.length;
      const written = r.outbox.length;
      Y.applyUpdate(r.doc, repeat ? r.inbox[at] : r.inbox.splice(at, 1)[0], 'network');
      expect(r.outbox).toHaveLength(written);
    }

    function drain(r) {
      while (!r.isCutOff && r.inbox.length > 0) deliver(r, picks.next().value, false);
    }

    for (const step of steps) {
      const r = replicas[step.who];
      post();
      if ('cutOff' in step) r.isCutOff = step.cutOff;
      else if ('deliver' in step) deliver(r, step.deliver, step.repeat);
      else if (step.drain) drain(r);
      else attempt(() => edits[step.edit][1](r, ...step.args));
      expectSound(r);
      for (const { error } of r.binding.conflicts) reasons.add(error.code);
    }

    for (const r of replicas) r.isCutOff = false;
    post();
    replicas.forEach(drain);
    replicas.forEach(expectSound);
    expect(view(replicas[1])).toStrictEqual(view(replicas[0]));
    expect(view(replicas[2])).toStrictEqual(view(replicas[0]));
  });

  fc.assert(property, { seed: 7, numRuns: 150 });
  expect([...reasons].sort()).toEqual(['broken-reference', 'duplicate-key', 'invalid-entity']);
});

test('whatever is written is exactly what both replicas then have', () => {
  const field = fc.constantFrom('a', 'b', '__proto__', 'constructor');
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof({ maxDepth: 3 }, fc.constantFrom(0, 1, null, undefined, [1], new Date(0)), tie('object')),
    object: fc.array(fc.tuple(field, tie('value')), { maxLength: 3 }).map(Object.fromEntries),
  }));
  const spelt = (value) =>
    value && Object.getPrototypeOf(value) === Object.prototype
      ? new Map(Object.entries(value).map(([field, inner]) => [field, spelt(inner)]))
      : value;

  const property = fc.property(fc.array(fc.tuple(fc.nat(1), object)), (writes) => {
    const replicas = [replica(), replica()];
    for (const [who, fields] of writes) {
      replicas[who].notes.set({ ...fields, id: 1 });
      Y.applyUpdate(replicas[1 - who].doc, Y.encodeStateAsUpdate(replicas[who].doc));
      for (const r of replicas) expect(spelt(r.notes.get(1))).toStrictEqual(spelt({ ...fields, id: 1 }));
    }
  });
  fc.assert(property, { seed: 7, numRuns: 300 });
});

/** The store refuses many random edits, which is as it should be. */
function attempt(edit) {
  try {
    edit();
  } catch (error) {
    if (!(error instanceof KeyfoldError)) throw error;
  }
}
