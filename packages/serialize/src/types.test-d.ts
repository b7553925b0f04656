import { createState, createStore, table } from 'keyfold';
import { expectTypeOf } from 'vitest';
import { parse, stringify } from './index.js';

const tables = { users: table<{ id: number; email: string }>().unique('email') };
const text = stringify(createStore(tables).getState());

const store = createStore(tables, { initial: parse(text) });
expectTypeOf(store.getState().users.get(1)?.email).toEqualTypeOf<string | undefined>();
expectTypeOf(createState(tables, parse(text)).users.ids()).toEqualTypeOf<readonly number[]>();

const typed = parse<typeof tables>(text);
createStore(tables, { initial: typed });
store.tables.users.setAll(typed.users ?? []);

const untyped = parse(text);
createStore(tables, { initial: untyped });

// @ts-expect-error A store is not a snapshot.
stringify(store);
