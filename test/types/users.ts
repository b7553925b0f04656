import { createStore, ignoreCase, table } from 'keyfold';

export interface User {
  id: string;
  email: string;
  name: string;
  room: string;
  desk: number;
  teamId: number | null;
  score: number;
  tags: string[];
  joined?: Date;
  address: { city: string };
}

export const users = table<User>()
  .unique('email', { normalize: ignoreCase })
  .unique('seat', { key: ['room', 'desk'], sorted: true })
  .index('team', { key: 'teamId', orderBy: ['-score', 'name'], measures: ['score'] })
  .index('tag', { key: 'tags', each: true })
  .index('score', { sorted: true })
  .index('name', { sorted: true })
  .index('joined', { sorted: true })
  .index('place', { key: (user) => [user.address.city, user.desk], where: (user) => user.score > 0 });

export const tables = { users, teams: table<{ id: number; title: string }>() };

export const store = createStore(tables, {
  reducers: {
    reward(tx, id: string, points: number) {
      return tx.users.update(id, (user) => (user.score += points)).score;
    },
  },
});
