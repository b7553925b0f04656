import { createHistory } from 'keyfold/history';
import { table } from 'keyfold';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { bothWays, company, notes, replica, sync } from './testing/replicas.js';

describe.each(bothWays)('between clients %i and %i', (first, second) => {
  const two = (tables = notes, initial) =>
    [first, second].map((clientId) => replica(tables, { clientId, initial }));

  function merged(a, b, name = 'notes') {
    sync(a, b);
    expect([b.plain(), a.errors, b.errors]).toEqual([a.plain(), [], []]);
    return a[name].toArray();
  }

  test("a removed entity's edits and moves leave alone another device's entity with that id", () => {
    const [a, b] = two(notes, { notes: [{ id: 'other' }] });
    for (const [{ notes }, text, place] of [
      [a, 'oops', 0],
      [b, 'precious', 0],
    ]) {
      notes.add({ id: 1, text: '' });
      notes.update(1, { text });
      notes.move(1, place);
    }
    a.notes.remove(1);
    expect(merged(a, b)).toEqual([{ id: 1, text: 'precious' }, { id: 'other' }]);
  });

  test.each(['added', 'seeded'])(
    'an edit to an entity that was %s does not reach the next one under its id',
    (how) => {
      const old = { id: 1, text: 'old' };
      const [a, b] = two(notes, { notes: how === 'seeded' ? [old] : [] });
      if (how === 'added') a.notes.add(old);
      a.notes.add({ id: 2 });
      sync(a, b);
      a.notes.remove(1);
      a.notes.add({ id: 1, text: 'new' });
      b.notes.update(1, { text: 'edited', extra: true });
      b.notes.move(1, 1);
      b.notes.move(1, 0);
      expect(merged(a, b)).toEqual([{ id: 2 }, { id: 1, text: 'new' }]);
    },
  );

  test('an edit to two merged adds lasts while either does', () => {
    const [a, b] = two();
    a.notes.add({ id: 1, a: 1 });
    b.notes.add({ id: 1, b: 1 });
    const c = replica(notes, { clientId: 3 });
    sync(a, c);
    sync(a, b);
    b.notes.update(1, { edited: true });
    c.notes.remove(1);
    expect(merged(b, c)).toEqual([{ id: 1, b: 1, edited: true }]);
  });

  test("edits after an undo outlive another device's edit and removal", () => {
    const [a, b] = two(notes, { notes: [{ id: 1, text: '' }] });
    const history = createHistory(b.store);
    a.notes.update(1, { text: 'oops' });
    a.notes.remove(1);
    b.notes.remove(1);
    history.undo();
    b.notes.update(1, { text: 'precious' });
    expect(merged(a, b)).toEqual([{ id: 1, text: 'precious' }]);
  });

  test('undo goes back to the life that it ended, past a later one', () => {
    const [a, b] = two();
    a.notes.add({ id: 1, life: 1 });
    sync(a, b);
    const history = createHistory(a.store);
    a.notes.remove(1);
    a.notes.add({ id: 1, life: 2 });
    b.notes.update(1, { edited: true });
    history.undo();
    history.undo();
    expect(merged(a, b)).toEqual([{ id: 1, life: 1, edited: true }]);
  });

  describe('a write under a held id', () => {
    function clash() {
      const [a, b] = two(company);
      a.users.add({ id: 'u2', email: 'ada', note: 'held' });
      b.users.add({ id: 'u1', email: 'ada' });
      sync(a, b);
      return [a, b];
    }

    test('survives a discard that had not seen it', () => {
      const [a, b] = clash();
      a.users.add({ id: 'u2', email: 'lin' });
      b.binding.discard(b.binding.conflicts[0]);
      expect(merged(a, b, 'users')).toContainEqual({ id: 'u2', email: 'lin' });
    });

    test('is undone by holding the old entity again, everywhere', () => {
      const [a, b] = clash();
      const history = createHistory(a.store);
      a.users.add({ id: 'u2', email: 'lin' });
      sync(a, b);
      history.undo();
      sync(a, b);
      for (const { binding } of [a, b]) {
        expect(binding.conflicts.map(({ entity }) => entity)).toEqual([
          { id: 'u2', email: 'ada', note: 'held' },
        ]);
      }
    });
  });

  describe("a schema's default", () => {
    const look = z.object({ theme: z.string(), lang: z.string() });
    const schema = (prefs) => ({
      notes: table(z.object({ id: z.number(), size: z.number().default(0), prefs })),
    });
    const tables = schema(look.default({ theme: 'light', lang: 'en' }));

    function afterOlderCode(one = tables, other = tables) {
      const older = replica(notes, { clientId: 9 });
      older.notes.add({ id: 1 });
      return [
        replica(one, { clientId: first, from: older }),
        replica(other, { clientId: second, from: older }),
        older,
      ];
    }

    test('lets edits to different fields inside it both survive', () => {
      const [a, b] = afterOlderCode();
      a.notes.update(1, (note) => (note.prefs.theme = 'dark'));
      b.notes.update(1, (note) => (note.prefs.lang = 'fr'));
      expect(merged(a, b)[0].prefs).toEqual({ theme: 'dark', lang: 'fr' });
    });

    test('yields to an object that another device set', () => {
      const [a, b] = afterOlderCode(tables, notes);
      a.notes.update(1, (note) => (note.prefs.theme = 'dark'));
      b.notes.update(1, { size: 5, prefs: { theme: 'blue', lang: 'de' } });
      expect(merged(a, b)).toEqual([{ id: 1, size: 5, prefs: { theme: 'dark', lang: 'de' } }]);
    });

    test("leaves the fields that only a newer release's default has", () => {
      const newer = schema(
        look.extend({ font: z.string() }).default({ theme: 'light', lang: 'en', font: 'serif' }),
      );
      const [a, b] = afterOlderCode(tables, newer);
      a.notes.update(1, (note) => (note.prefs.theme = 'dark'));
      b.notes.update(1, (note) => (note.prefs.lang = 'fr'));
      sync(a, b);
      expect(b.notes.get(1).prefs).toEqual({ theme: 'dark', lang: 'fr', font: 'serif' });
    });

    test("in one add yields to a value in another's", () => {
      const [a, b] = two(tables);
      a.notes.add({ id: 1, size: 5 });
      b.notes.add({ id: 1, prefs: { theme: 'dark', lang: 'fr' } });
      expect(merged(a, b)).toEqual([{ id: 1, size: 5, prefs: { theme: 'dark', lang: 'fr' } }]);
    });
  });

  test('older code that removes and undoes, or rekeys, keeps the fields that it does not know', () => {
    const newer = replica(notes, { clientId: first });
    newer.notes.addMany([1, 2].map((id) => ({ id, secret: id })));
    const older = replica({ notes: table(z.object({ id: z.number() })) }, { clientId: second, from: newer });
    const history = createHistory(older.store);
    older.notes.remove(1);
    history.undo();
    older.notes.rekey(2, 3);
    sync(newer, older);
    expect(newer.notes.toArray()).toEqual([
      { id: 1, secret: 1 },
      { id: 3, secret: 2 },
    ]);
  });
});
