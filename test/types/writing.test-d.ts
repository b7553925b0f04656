import { createState, createStore, reduce, toPlain } from 'keyfold';
import type { Commit, Immutable, Snapshot, Store, Transaction } from 'keyfold';
import { typeOf } from './same.js';
import { store, tables, type User } from './users.js';

type Tables = typeof tables;
type Stored = Immutable<User>;
declare const ada: User;
const { users } = store.tables;

typeOf(store.actions.reward).is<(id: string, points: number) => number>();
typeOf(users.add(ada)).is<Stored>();
typeOf(users.add(ada, { at: 0, onConflict: 'replace' })).is<Stored>();
typeOf(users.add(ada, { onConflict: 'ignore' })).is<Stored | undefined>();
typeOf(store.transact((tx) => tx.users.size)).is<number>();

users.set(users.get('u1')!);
users.update('u1', { score: 1, joined: undefined });
users.update('u1', (user) => user.tags.push('new'));
users.upsert(ada, (stored, given) => ({ ...stored, score: stored.score + given.score }));
users.addMany(users.by.tag.get('new'));
store.watch(
  (state) => state.users.size,
  (size, previous) => typeOf([size, previous]).is<number[]>(),
);
store.subscribe(({ changes }) => {
  for (const change of changes) if (change.table === 'teams') typeOf(change.id).is<number>();
});

// A reducer can live in its own file, and be tested with no store.
function rename(tx: Transaction<Tables>, id: string, name: string): void {
  tx.users.update(id, { name });
}
const reduced = reduce(createState(tables, { users: [ada] }), (tx) => rename(tx, 'u1', 'Ada'));
export const next: Snapshot<Tables> = reduced.state;
typeOf(createStore(tables, { reducers: { rename }, initial: toPlain(next) }).actions.rename).is<
  (id: string, name: string) => void
>();

export const plainStore: Store<Tables> = store;
export const listener = (commit: Commit<Tables>): number => commit.state.users.size;
store.subscribe(listener);

// @ts-expect-error: a field is missing
users.add({ id: 'u1' });
// @ts-expect-error: the score is a number
users.update('u1', { score: '1' });
// @ts-expect-error: no such field
users.update('u1', { scroe: 1 });
// @ts-expect-error: no such way to settle a conflict
users.add(ada, { onConflict: 'merge' });
// @ts-expect-error: the points are a number
store.actions.reward('u1', '5');
// @ts-expect-error: no such action
store.actions.punish('u1');
// @ts-expect-error: no such table
createStore(tables, { initial: { people: [] } });
// @ts-expect-error: not a team
createStore(tables, { initial: { teams: [ada] } });
