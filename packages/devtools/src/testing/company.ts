import { createStore, ignoreCase, table } from 'keyfold';

export interface User {
  id: number;
  name: string;
  email: string | null;
  teamId: string | null;
  score: number;
  room: string;
  desk: number;
  tags: string[];
  joined: Date;
  extra?: unknown;
}

const NAMES = ['Ada', 'Bo', 'Cy', 'Dee', 'Eli', 'Fay', 'Gus'];
const TEAMS = ['core', 'web', 'core', 'data', 'core'];

export function user(id: number): User {
  const name = NAMES[(id - 1) % NAMES.length]!;
  return {
    id,
    name,
    email: `${name.toLowerCase()}${id}@example.org`,
    teamId: TEAMS[(id - 1) % TEAMS.length]!,
    score: Math.floor(1000 / Math.sqrt(id)),
    room: `B${Math.ceil(id / 10)}`,
    desk: id % 10,
    tags: id % 3 === 1 ? ['admin', '7'] : ['staff'],
    joined: new Date(Date.UTC(2024, 0, 1 + ((id - 1) % 365))),
  };
}

/** A store with every kind of index, references, and one empty table. */
export function createCompany(userCount = 30) {
  const users = table<User>()
    .unique('email', { normalize: ignoreCase, sorted: true })
    .unique('seat', { key: ['room', 'desk'], sorted: true })
    .index('team', { key: 'teamId', references: 'teams' })
    .index('tag', { key: 'tags', each: true })
    .index('score', { sorted: true })
    .index('joined', { sorted: true, where: (member) => member.teamId !== 'web' });
  return createStore(
    { users, teams: table<{ id: string; title: string }>(), notes: table<{ id: string; text: string }>() },
    {
      initial: {
        users: Array.from({ length: userCount }, (_, position) => user(position + 1)),
        teams: ['core', 'web', 'data'].map((id) => ({ id, title: id.toUpperCase() })),
      },
      reducers: {
        reward(tx, id: number, points: number) {
          tx.users.update(id, (member) => void (member.score += points));
        },
      },
    },
  );
}
