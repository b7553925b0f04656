import { createStore } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { bind, notes, pair, replica, send, wire } from './testing/replicas.js';

test.each(['added', 'seeded'])(
  "an edit to an entity that was %s does no work for its dictionary's old keys",
  (how) => {
    const entity = { id: 1, title: '', selected: {} };
    const [a, b] = pair(notes, { notes: how === 'seeded' ? [entity] : [] });
    wire(a, b);
    a.notes.set(entity);
    function lookUpsToEdit(title) {
      const spies = ['get', 'has'].map((method) => vi.spyOn(Map.prototype, method));
      a.notes.update(1, { title, selected: { [title]: true } });
      const count = spies.reduce((sum, spy) => sum + spy.mock.calls.length, 0);
      vi.restoreAllMocks();
      return count;
    }
    lookUpsToEdit('first');
    const young = lookUpsToEdit('second');
    for (let key = 0; key < 200; key++) a.notes.update(1, { selected: { [key]: true } });
    expect(lookUpsToEdit('third')).toBeLessThan(young * 1.2);
    expect(b.plain()).toEqual(a.plain());
  },
);

test("an id's past lives leave one record between them", () => {
  const a = replica();
  for (let life = 0; life < 50; life++) {
    a.notes.add({ id: 1 });
    a.notes.update(1, { life });
    a.notes.remove(1);
  }
  expect(a.doc.getMap('keyfold:notes').size).toBe(1);
});

test('the offers of many visits leave one record once the entity is edited', () => {
  let device = replica();
  for (let visit = 0; visit < 20; visit++) {
    const store = createStore(notes);
    store.tables.notes.add(device.notes.get(1) ?? { id: 1 });
    const next = bind(store);
    send(device, next);
    next.notes.set({ id: 1, [`key ${visit}`]: true });
    device = next;
  }
  const kept = [...device.doc.getMap('keyfold:notes').keys()].filter((key) => key.includes('kept'));
  expect([kept.length, device.notes.toArray()]).toEqual([1, [{ id: 1, 'key 19': true }]]);
});
