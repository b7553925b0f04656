import { table } from 'keyfold';
import { replica, sync } from './replicas.js';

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

/** The writes that made the version 1 fixture. They leave every kind of record, id and value in a document. */
export function writeFixture() {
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
  return a.doc;
}
