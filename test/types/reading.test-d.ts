import { groupByAnyKey, linkedTo, toPlain, type EntityOf, type Immutable, type Slice } from 'keyfold';
import { typeOf } from './same.js';
import { store, users as definition, type User } from './users.js';

const { users, teams } = store.getState();
type Stored = Immutable<User>;

typeOf(users.get('u1')).is<Stored | undefined>();
typeOf(users.by.email.get('ada@example.org')).is<Stored | undefined>();
typeOf(users.by.team.get(7)).is<Slice<User, string>>();
typeOf(users.by.team.get(null).ids()).is<readonly string[]>();
typeOf(teams.ids()).is<readonly number[]>();
typeOf(users.by.tag.keys()).is<readonly string[]>();
typeOf(users.by.seat.keys()).is<readonly (readonly [string, number])[]>();
typeOf(users.by.place.keys()).is<readonly (readonly [string, number])[]>();
typeOf(users.by.seat.children([])).is<readonly string[]>();
typeOf(users.by.seat.children(['B12'])).is<readonly number[]>();
typeOf(users.by.joined.keys()).is<readonly (Date | null)[]>();
typeOf(linkedTo(users, 'u1', ['email', 'tag'])).is<readonly Stored[]>();
typeOf(groupByAnyKey(users, ['tag'])).is<readonly (readonly Stored[])[]>();
typeOf(toPlain(store.getState()).users).is<Stored[]>();
typeOf({} as EntityOf<typeof definition>).is<User>();
typeOf({} as EntityOf<typeof users>).is<User>();

users.by.seat.prefix(['B12']);
users.by.seat.range({ gte: ['B'], lt: ['C', 3] });
users.by.joined.range({ gt: new Date(), lt: undefined });
users.by.name.startsWith('A');
users.by.score.range({ gte: 1 }).union(users.by.tag.get('new')).intersection(users).stats('score');
users.lookup(['B12', 4]);

// A function can take any slice of users without naming the id type.
export const slices: Slice<User>[] = [users, users.by.tag.get('new'), store.tables.users];

// @ts-expect-error: no such table
void store.getState().people;
// @ts-expect-error: no such index
void users.by.mail;
// @ts-expect-error: the id is a string
users.get(1);
// @ts-expect-error: the key is a number
users.by.team.get('7');
// @ts-expect-error: the parts are in the wrong order
users.by.seat.get([4, 'B12']);
// @ts-expect-error: a part is missing
users.by.seat.get(['B12']);
// @ts-expect-error: the first part is a string
users.by.seat.prefix([4]);
// @ts-expect-error: an `each` index takes one element
users.by.tag.get(['new']);
// @ts-expect-error: the index is not sorted
users.by.team.range({ gt: 1 });
// @ts-expect-error: the keys are not strings
users.by.score.startsWith('1');
// @ts-expect-error: the keys are not tuples
users.by.score.prefix([1]);
// @ts-expect-error: not a numeric field
users.stats('name');
// @ts-expect-error: no unique key is a boolean
users.lookup(true);
// @ts-expect-error: a slice of another table
users.union(teams);
// @ts-expect-error: no such index
linkedTo(users, 'u1', ['phone']);
// @ts-expect-error: a snapshot has no writes
users.remove('u1');
// @ts-expect-error: entities are read-only
users.get('u1')!.name = 'Ada';
// @ts-expect-error: at every depth
users.get('u1')!.address.city = 'Bern';
// @ts-expect-error: arrays too
users.get('u1')!.tags.push('new');

// A slice that is named by its entity alone keeps the type of its ids.
const team: Slice<User> = users.by.team.get(7);
typeOf(users.intersection(team).union(team).ids()).is<readonly string[]>();
