import { createStore, table } from 'keyfold';
import { z } from 'zod';
import { bind, fetchInto, replica, sync, undoRemoval } from './replicas.js';

export const fixtureTables = {
  teams: table(),
  users: table().unique('email').index('team', { references: 'teams' }),
};

export const everyKindOfValue = {
  when: new Date('2020-01-02T03:04:05.006Z'),
  numbers: [NaN, -Infinity, -0, -255n],
  nothing: undefined,
  set: new Set(['a']),
  map: new Map([[1, 'one']]),
  prices: ['$5'],
  bare: Object.assign(Object.create(null), { a: 1 }),
};

/** The writes that made the version 1 fixture, with every kind of id and value. Version 2's begins with them. */
function firstChapter() {
  const initial = { teams: [{ id: 't1', name: 'Core' }, { id: 't2' }] };
  const [a, b] = [1, 2].map((clientId) => replica(fixtureTables, { clientId, initial }));
  a.teams.addMany([{ id: 7 }, { id: 7n }, { id: new Date(0) }, { id: ['a', true], ...everyKindOfValue }]);
  a.teams.add({ id: 'between' }, { at: 1 });
  a.teams.remove('t2');
  a.teams.move(7n, 0);
  b.teams.update('t1', { name: 'Kernel' });

  a.users.add({ id: 'u1', email: 'ada', team: 't1', desk: { room: 'B', number: 1 }, temporary: true });
  a.users.set({ id: 'u1', email: 'ada', team: 't1', desk: { room: 'B', number: 2 } });
  a.users.add({ id: 'u2', from: 1, left: true });
  b.users.add({ id: 'u2', from: 2, right: true });
  b.users.addMany([
    { id: 'u3', email: 'ada' },
    { id: 'u4', team: 't2' },
  ]);
  sync(a, b);
  return a;
}

const desk = z.object({ room: z.string(), number: z.number() }).default({ room: 'A', number: 0 });

/** The writes that made the version 2 fixture. They leave every kind of record and note in a document. */
export function writeFixture() {
  const a = firstChapter();
  a.users.update('u2', { both: true });
  undoRemoval(a, 'teams', 'between');
  a.teams.update('t1', { size: 1 });
  a.teams.move('t1', 0);
  a.teams.add({ id: 't3' });
  a.teams.remove('t3');
  a.teams.add({ id: 't3' });
  a.teams.remove('t3');
  fetchInto(a, 'teams', { id: 't3', name: 'Old', size: 1 }, 1000);
  a.teams.update('t3', { size: 2, pinned: true });
  fetchInto(a, 'teams', { id: 't3', name: 'Fetched', size: 2 }, 2000);

  const newer = { ...fixtureTables, users: table(z.looseObject({ id: z.string(), desk })) };
  const c = replica(newer, { clientId: 3, from: a });
  c.users.update('u2', (user) => user.desk.number++);
  c.store.optimistic((tx) => tx.users.add({ id: 'u5' })).confirm();

  const store = createStore(fixtureTables, { initial: { teams: [{ id: 't4', name: 'New' }, { id: 't5' }] } });
  store.tables.teams.update('t4', { name: 'Kept' });
  store.tables.teams.remove('t5');
  sync(a, c, bind(store, { clientId: 4 }));
  return a.doc;
}
