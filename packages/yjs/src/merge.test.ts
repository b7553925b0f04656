import { table } from 'keyfold';
import { createHistory } from 'keyfold/history';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { bothWays, company, notes, pair, replica, sync, updatesOf, wire } from './testing/replicas.js';

describe.each(bothWays)('between clients %i and %i', (first, second) => {
  /** Two replicas that have never met, each with its own copy of the same data. */
  function apart(...entities) {
    return [first, second].map((clientId) => replica(notes, { clientId, initial: { notes: entities } }));
  }

  function together(...entities) {
    const replicas = apart();
    replicas[0].notes.addMany(entities);
    sync(...replicas);
    return replicas;
  }

  function merged(a, b) {
    sync(a, b);
    expect(b.plain()).toEqual(a.plain());
    expect([...a.errors, ...b.errors]).toEqual([]);
    return a.notes.toArray();
  }

  describe.each([
    ['in step', together],
    ['fresh', apart],
  ])('that were %s', (_, start) => {
    test('edits to different fields both survive, at any depth', () => {
      const [a, b] = start({ id: 1, x: 0, y: 0, gone: 0, at: { lat: 0, lon: 0 } });
      a.notes.set({ id: 1, x: 1, y: 0, at: { lat: 1, lon: 0 } });
      b.notes.update(1, { y: 2, at: { lat: 0, lon: 2 } });
      expect(merged(a, b)).toStrictEqual([{ id: 1, x: 1, y: 2, at: { lat: 1, lon: 2 } }]);
    });

    test('of two edits to one field or array, the higher client id wins', () => {
      const [a, b] = start({ id: 1, by: 0, list: [0, 0] });
      a.notes.update(1, { by: first, list: [first, 0] });
      b.notes.update(1, { by: second, list: [0, second] });
      expect(merged(a, b)).toEqual([{ id: 1, by: 2, list: first === 2 ? [2, 0] : [0, 2] }]);
    });

    test('a removal beats an edit and a move, and a later add starts clean', () => {
      const [a, b] = start({ id: 1, x: 0 }, { id: 2 });
      a.notes.remove(1);
      b.notes.update(1, { x: 1 });
      b.notes.move(1, -1);
      expect(merged(a, b)).toEqual([{ id: 2 }]);
      a.notes.add({ id: 1 }, { at: 0 });
      expect(merged(a, b)).toEqual([{ id: 1 }, { id: 2 }]);
    });

    test('replacing an object with a plain value beats an edit inside it', () => {
      const [a, b] = start({ id: 1, at: { lat: 0 } });
      a.notes.update(1, { at: null });
      b.notes.update(1, { at: { lat: 1 } });
      expect(merged(a, b)).toEqual([{ id: 1, at: null }]);
      a.notes.update(1, { at: { lon: 5 } });
      expect(merged(a, b)).toEqual([{ id: 1, at: { lon: 5 } }]);
    });

    test('an entity that both move is listed once, with the edits of both', () => {
      const [a, b] = start({ id: 1 }, { id: 2 }, { id: 3 });
      a.notes.move(1, 1);
      b.notes.move(1, 2);
      a.notes.update(1, { x: 1 });
      expect(merged(a, b).map(({ id }) => id)).toEqual(first === 2 ? [2, 1, 3] : [2, 3, 1]);
      expect(b.notes.get(1).x).toBe(1);
    });
  });

  test("fresh replicas keep each other's entities", () => {
    const a = replica(notes, { clientId: first, initial: { notes: [{ id: 'a1' }] } });
    const b = replica(notes, { clientId: second, initial: { notes: [{ id: 'b1' }] } });
    a.notes.add({ id: 'a2' });
    b.notes.add({ id: 'b2' });
    expect(merged(a, b).map(({ id }) => id)).toEqual(['a1', 'b1', 'a2', 'b2']);
  });

  test('two adds of one id become one entity with the fields of both', () => {
    const [a, b] = apart();
    a.notes.add({ id: 1, by: first, x: 1 });
    b.notes.add({ id: 1, by: second, y: 2 });
    expect(merged(a, b)).toEqual([{ id: 1, by: 2, x: 1, y: 2 }]);
    a.notes.set({ id: 1 });
    expect(merged(a, b)).toEqual([{ id: 1 }]);
  });

  test('two stores bound with one id keep the fields of both', () => {
    const a = replica(notes, { clientId: first, initial: { notes: [{ id: 1, x: 1 }] } });
    const b = replica(notes, { clientId: second, initial: { notes: [{ id: 1, y: 2 }] } });
    expect(merged(a, b)).toEqual([{ id: 1, x: 1, y: 2 }]);
  });

  test('an add survives a removal that had not seen it', () => {
    const [a, b] = apart();
    a.notes.add({ id: 1, x: 1 });
    a.notes.remove(1);
    b.notes.add({ id: 1, y: 2 });
    expect(merged(a, b)).toEqual([{ id: 1, y: 2 }]);
  });

  test.each(['before', 'after'])('the document wins for ids it has had, if it arrives %s binding', (when) => {
    const a = replica(notes, { clientId: first });
    a.notes.addMany([{ id: 1, text: 'shared' }, { id: 2 }]);
    a.notes.remove(2);
    const initial = { notes: [{ id: 1, text: 'stale', extra: 1 }, { id: 2 }, { id: 3 }] };
    const b = replica(notes, { clientId: second, initial, from: when === 'before' ? a : undefined });
    expect(merged(a, b)).toEqual([{ id: 1, text: 'shared' }, { id: 3 }]);
  });
});

describe('constraints', () => {
  function clash() {
    const [a, b] = pair(company);
    a.users.add({ id: 'u2', email: 'ada' });
    b.users.add({ id: 'u1', email: 'ada' });
    sync(a, b);
    return [a, b];
  }

  test('the lowest id keeps a contested key everywhere, and no repair is written', () => {
    const [a, b] = pair(company);
    a.users.add({ id: 'u2', email: 'ada' });
    b.users.add({ id: 'u1', email: 'ada' });
    const sent = [updatesOf(a), updatesOf(b)];
    sync(a, b);
    for (const { users, binding } of [a, b, replica(company, { from: a })]) {
      expect(users.ids()).toEqual(['u1']);
      expect(binding.conflicts).toMatchObject([
        { table: 'users', id: 'u2', entity: { id: 'u2', email: 'ada' }, error: { code: 'duplicate-key' } },
      ]);
      expect(Object.isFrozen(binding.conflicts)).toBe(true);
    }
    expect(sent).toEqual([[], []]);
  });

  test.each([
    ['the winner gives up the key', (a) => a.users.update('u1', { email: 'lin' }), ['u1', 'u2']],
    ['the winner is removed', (a) => a.users.remove('u1'), ['u2']],
    ['it is written again', (a) => a.users.add({ id: 'u2', email: 'lin' }), ['u1', 'u2']],
    ['it is discarded', (a) => a.binding.discard(a.binding.conflicts[0]), ['u1']],
  ])('a conflict ends everywhere when %s', (_, resolve, ids) => {
    const [a, b] = clash();
    resolve(a);
    expect([a.users.ids(), a.held()]).toEqual([ids, []]);
    sync(a, b);
    expect([b.plain(), b.held()]).toEqual([a.plain(), []]);
  });

  test('a discarded entity does not return, and discarding one that has returned does nothing', () => {
    const [a, b] = clash();
    const [conflict] = b.binding.conflicts;
    b.users.remove('u1');
    b.binding.discard(conflict);
    expect(b.users.ids()).toEqual(['u2']);

    a.binding.discard(a.binding.conflicts[0]);
    a.users.remove('u1');
    expect(a.users.ids()).toEqual([]);
  });

  test('subscribers hear of changes to the conflicts, and of nothing else', () => {
    const [a] = clash();
    const listener = vi.fn();
    a.binding.subscribe(() => {
      throw new Error('careless');
    });
    a.binding.subscribe(listener);
    a.binding.subscribe(listener)();
    const { conflicts } = a.binding;
    a.users.update('u1', { name: 'Ada' });
    expect(a.binding.conflicts).toBe(conflicts);
    expect(listener).not.toHaveBeenCalled();
    a.users.remove('u1');
    expect(listener).toHaveBeenCalledTimes(1);
    expect(a.errors).toEqual([new Error('careless')]);
  });

  test('a remote removal never cascades: the child is held until its parent is back', () => {
    const [a, b] = pair(company, { teams: [{ id: 't1' }], users: [{ id: 'u0', team: 't1' }] });
    a.teams.remove('t1');
    b.users.add({ id: 'u1', team: 't1' });
    sync(a, b);
    expect([a.held(), b.held()]).toEqual([[['u1', 'broken-reference']], [['u1', 'broken-reference']]]);
    b.teams.add({ id: 't1' });
    sync(a, b);
    expect([a.users.ids(), a.held()]).toEqual([['u1'], []]);
  });

  const range = z.object({ id: z.number(), min: z.number(), max: z.number() });
  const ranges = { notes: table(range.refine(({ min, max }) => min <= max)) };

  test('two valid edits that together fail the schema are held', () => {
    const [a, b] = pair(ranges, { notes: [{ id: 1, min: 0, max: 9 }] });
    a.notes.update(1, { min: 6 });
    b.notes.update(1, { max: 3 });
    sync(a, b);
    for (const { binding } of [a, b]) {
      expect(binding.conflicts).toMatchObject([
        { entity: { min: 6, max: 3 }, error: { code: 'invalid-entity' } },
      ]);
    }
  });

  test('a write that skipped the schema is held by its writer too', () => {
    const [a, b] = pair(ranges);
    wire(a, b);
    a.store.transact((tx) => tx.notes.add({ id: 1, min: 6, max: 3 }), { exact: true });
    expect([a.held(), b.held()]).toEqual([[[1, 'invalid-entity']], [[1, 'invalid-entity']]]);
  });
});

describe('undo', () => {
  test("takes back only one's own changes, on every replica", () => {
    const [a, b] = pair(notes, { notes: [{ id: 1, x: 0, y: 0 }] });
    wire(a, b);
    const history = createHistory(a.store);
    a.notes.update(1, { x: 1 });
    b.notes.update(1, { y: 2 });
    b.notes.add({ id: 2 });
    history.undo();
    expect(b.notes.toArray()).toEqual([{ id: 1, x: 0, y: 2 }, { id: 2 }]);
    expect(history.canUndo).toBe(false);
    history.redo();
    expect(b.notes.get(1)).toEqual({ id: 1, x: 1, y: 2 });
  });

  test('brings a removed entity back in its place, with an edit made to it meanwhile', () => {
    const [a, b] = pair(notes, { notes: [{ id: 1 }, { id: 2, x: 0 }, { id: 3 }] });
    const history = createHistory(a.store);
    a.notes.remove(2);
    history.undo();
    b.notes.update(2, { x: 1 });
    sync(a, b);
    expect(b.notes.toArray()).toEqual([{ id: 1 }, { id: 2, x: 1 }, { id: 3 }]);
    expect(a.plain()).toEqual(b.plain());
  });

  test('does not bring back what another replica removed', () => {
    const [a, b] = pair(notes, { notes: [{ id: 1, x: 0 }] });
    wire(a, b);
    const history = createHistory(a.store);
    a.notes.update(1, { x: 1 });
    b.notes.remove(1);
    expect(() => history.undo()).toThrow(expect.objectContaining({ code: 'not-found' }));
    expect([a.notes.size, b.notes.size]).toEqual([0, 0]);
  });
});
