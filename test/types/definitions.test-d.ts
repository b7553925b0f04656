import { createState, createStore, table, type EntityOf, type IdOf, type Immutable } from 'keyfold';
import * as v from 'valibot';
import { z } from 'zod';
import { typeOf } from './same.js';
import type { User } from './users.js';

enum Suit {
  Hearts,
  Spades,
}
interface Card {
  suit: Suit;
  rank: number;
  path: string[];
  marks: Set<number>;
}

const byTuple = table<Card>().id(['suit', 'rank']);
const byFunction = table<Card>().id((card) => `${card.suit}-${card.rank}` as string);
const cards = byTuple.index('path', { sorted: true }).index('mark', { key: 'marks', each: true });
const state = createState({ cards, byFunction });
typeOf({} as IdOf<typeof byTuple>).is<readonly [Suit, number]>();
typeOf(state.byFunction.ids()).is<readonly string[]>();
typeOf(state.cards.by.mark.keys()).is<readonly number[]>();
typeOf(state.cards.by.path.children(['a', 'b'])).is<readonly string[]>();
state.cards.by.path.prefix(['a']);
// @ts-expect-error: the suit is an enum
state.cards.get(['hearts', 1]);

// Unions, recursive types and class instances keep their shape.
type Json = string | number | null | Json[] | { [field: string]: Json };
declare class Money {
  private cents: number;
}
type Shape =
  { id: string; kind: 'circle'; radius: number } | { id: string; kind: 'note'; body: Json; price: Money };
const shapes = createStore({ shapes: table<Shape>().index('kind').index('radius') }).tables.shapes;
const shape = shapes.add({ id: 'a', kind: 'circle', radius: 1 });
if (shape.kind === 'note') typeOf(shape.price).is<Money>();
typeOf(shapes.by.radius.keys()).is<readonly (number | null)[]>();
// @ts-expect-error: no such kind
shapes.by.kind.get('square');

// A schema gives the entity type, and its defaults may be left out of a write.
const notes = table(z.object({ id: z.number(), text: z.string().default('') })).index('text');
typeOf({} as EntityOf<typeof notes>).is<{ id: number; text: string }>();
typeOf(createStore({ notes }).tables.notes.add({ id: 1 })).is<Immutable<{ id: number; text: string }>>();
const tags = table(v.object({ name: v.pipe(v.string(), v.trim()) })).id('name');
typeOf(createStore({ tags }).getState().tags.ids()).is<readonly IdOf<typeof tags>[]>();
typeOf({} as IdOf<typeof tags>).is<string>();
// @ts-expect-error: the schema does not accept its own output
table(z.object({ id: z.string().transform(Number) }));

// @ts-expect-error: not a field, so it needs a key
table<User>().index('phone');
// @ts-expect-error: likewise
table<User>().index('phone', { sorted: true });
// @ts-expect-error: no such field
table<User>().index('phone', { key: 'phone' });
// @ts-expect-error: an object is not a key
table<User>().index('address');
// @ts-expect-error: nor from a function
table<User>().index('home', { key: (user) => user.address });
// @ts-expect-error: no such field
table<User>().index('name', { orderBy: '-points' });
// @ts-expect-error: not a numeric field
table<User>().index('name', { measures: ['email'] });
// @ts-expect-error: no such option
table<User>().index('name', { sortd: true });
// @ts-expect-error: no such field
table<User>().id('uuid');

// A computed key may take a field's name.
const lengths = createState({ users: table<User>().unique('name', { key: (user) => user.name.length }) });
typeOf(lengths.users.by.name.keys()).is<readonly number[]>();

// With no entity type, as in plain JavaScript, any field and key will do.
const loose = createStore({
  rows: table()
    .unique('code')
    .index('pair', { key: ['a', 'b'], sorted: true }),
});
loose.tables.rows.add({ id: 1, code: 'a' });
typeOf(loose.tables.rows.by.code.get('a')?.code).is<unknown>();
loose.tables.rows.by.pair.prefix([1]);
