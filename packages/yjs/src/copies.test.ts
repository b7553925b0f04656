import { createLoader } from 'keyfold/cache';
import { describe, expect, test } from 'vitest';
import { ledgerOf } from '../../ledger/src/index.js';
import { bothWays, fetchInto, notes, replica, sync } from './testing/replicas.js';

const ageOf = ({ store }) => ledgerOf(store).entries('notes')[0].copy?.at;

function sayGone({ store }, id) {
  ledgerOf(store).transact({ kind: 'fetch' }, (tx, puts) => {
    tx.notes.remove(id);
    puts.push({ table: 'notes', id });
  });
}

describe.each(bothWays)('between clients %i and %i', (first, second) => {
  const two = () => [first, second].map((clientId) => replica(notes, { clientId }));
  const fetch = (device, at, fields) => fetchInto(device, 'notes', { id: 1, ...fields }, at);

  function merged(a, b) {
    sync(a, b);
    expect([b.plain(), a.errors, b.errors]).toEqual([a.plain(), [], []]);
    return a.notes.get(1);
  }

  test('the latest answer and its age reach every device', () => {
    const [a, b] = two();
    fetch(a, 20, { name: 'new' });
    fetch(b, 10, { name: 'old', dropped: true });
    expect([merged(a, b), ageOf(a), ageOf(b)]).toEqual([{ id: 1, name: 'new' }, 20, 20]);
    fetch(b, 15, { name: 'slow' });
    expect(merged(a, b).name).toBe('new');
    fetch(b, 30, { name: 'new' });
    sync(a, b);
    expect([ageOf(a), ageOf(replica(notes, { clientId: 3, from: a }))]).toEqual([30, 30]);
  });

  test.each(['first', 'repeated'])('a %s fetch reaches only the fields that nobody edited', (which) => {
    const [a, b] = two();
    fetch(a, 10, { name: 'old', size: 1, gone: 1 });
    if (which === 'repeated') sync(a, b);
    a.notes.set({ id: 1, name: 'edited', size: 1 });
    fetch(b, 20, { name: 'new', size: 2, gone: 2 });
    expect(merged(a, b)).toEqual({ id: 1, name: 'edited', size: 2 });
    fetch(a, 30, { name: 'newer', size: 3, gone: 3 });
    expect(merged(a, b)).toEqual({ id: 1, name: 'edited', size: 3 });
  });

  test('an edit that the server has come to agree with stops overriding it', () => {
    const [a, b] = two();
    fetch(a, 10, { at: { x: 0, y: 0 } });
    a.notes.update(1, { at: { x: 1, y: 1 } });
    sync(a, b);
    fetch(b, 20, { at: { x: 1, y: 0 } });
    fetch(b, 30, { at: { x: 2, y: 2 } });
    expect(merged(a, b).at).toEqual({ x: 2, y: 1 });
  });

  test('an edit outlives an answer that lacks the object that it was made in', () => {
    const [a, b] = two();
    fetch(a, 10, { view: { zoom: 1, at: { x: 0, y: 0 } } });
    a.notes.update(1, (note) => note.view.at.x++);
    fetch(b, 20, { view: { zoom: 2 } });
    expect(merged(a, b).view).toEqual({ zoom: 2, at: { x: 1, y: 0 } });
    fetch(b, 30, { view: { zoom: 2, at: { x: 1, y: 5 } } });
    fetch(b, 40);
    expect(merged(a, b)).toEqual({ id: 1 });
  });

  test('an add stops overriding it too, field by field', () => {
    const [a, b] = two();
    a.notes.add({ id: 1, name: 'mine', note: 'mine' });
    fetch(b, 10, { name: 'theirs', size: 1 });
    expect(merged(a, b)).toEqual({ id: 1, name: 'mine', note: 'mine', size: 1 });
    fetch(b, 20, { name: 'mine', size: 2 });
    fetch(b, 30, { name: 'renamed', size: 3 });
    expect(merged(a, b)).toEqual({ id: 1, name: 'renamed', note: 'mine', size: 3 });
  });

  test('what the server confirmed yields to its later answers', () => {
    const [a, b] = two();
    a.store.optimistic((tx) => tx.notes.add({ id: 1, name: 'posted' })).confirm();
    fetch(a, 10, { name: 'tidied' });
    expect(merged(a, b).name).toBe('tidied');
    a.store.optimistic((tx) => tx.notes.update(1, { name: 'patched' })).confirm();
    expect(merged(a, b).name).toBe('patched');
    fetch(b, 20, { name: 'changed again' });
    expect(merged(a, b).name).toBe('changed again');
  });

  test('a fetch does not move an entity, even on a device that did not have it', () => {
    const [a, b] = two();
    a.notes.add({ id: 'before' });
    fetch(a, 10);
    a.notes.add({ id: 'after' });
    fetch(a, 30);
    b.notes.addMany([{ id: 'x' }, { id: 'y' }, { id: 'z' }, { id: 'zz' }]);
    fetch(b, 20);
    merged(a, b);
    expect(a.notes.ids().filter((id) => !/^[xyz]/.test(id))).toEqual(['before', 1, 'after']);
  });

  test.each([
    ['the server says that it is gone', (a) => sayGone(a, 1)],
    ['a user removes it', (a) => a.notes.remove(1)],
  ])('when %s, only a later fetch brings it back, without its old edits', (_, remove) => {
    const [a, b] = two();
    fetch(a, 10, { name: 'old' });
    sync(a, b);
    for (const at of [20, 40]) {
      remove(a);
      b.notes.update(1, { note: 'old life' });
      fetch(b, at, { name: 'old' });
      expect(merged(a, b)).toBeUndefined();
      fetch(b, at + 10, { name: 'back' });
      expect(merged(a, b)).toEqual({ id: 1, name: 'back' });
    }
  });

  test("loading an evicted entity again keeps another device's edit", async () => {
    const [a, b] = two();
    const load = async (ids) => ids.map((id) => ({ id, name: 'served' }));
    const loader = createLoader(a.store, 'notes', { maxSize: 1, load });
    await loader.get(1);
    sync(a, b);
    b.notes.update(1, { note: 'edited' });
    sync(a, b);
    await loader.get(2);
    await loader.get(1);
    sync(a, b);
    expect([a.notes.get(1), b.notes.get(1)]).toEqual(
      Array(2).fill({ id: 1, name: 'served', note: 'edited' }),
    );
  });
});
