import { createStore, table } from 'keyfold';

const users = [
  { id: 1, name: 'Ada', team: 'red' },
  { id: 2, name: 'Bo', team: 'red' },
  { id: 3, name: 'Cy', team: 'blue' },
];

export function createTeams() {
  return createStore({ users: table().index('team') }, { initial: { users } });
}
