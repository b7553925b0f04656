import type { Immutable } from 'keyfold';
import { createHooks } from 'keyfold/react';
import { typeOf } from './same.js';
import { store, type User } from './users.js';

type Stored = Immutable<User>;
const { useEntity, useIndex, useIds, useSelector } = createHooks(store);
const provided = createHooks<typeof store>();

export function useEveryHook(): void {
  typeOf(useEntity('users', undefined)).is<Stored | undefined>();
  typeOf(useIndex('users', 'seat', ['B12', 4])).is<Stored | undefined>();
  typeOf(useIndex('users', 'team', null)).is<readonly Stored[]>();
  typeOf(useIds('teams')).is<readonly number[]>();
  typeOf(useIds('users', 'tag', 'new')).is<readonly string[]>();
  typeOf(useSelector((state) => state.users.size)).is<number>();
  typeOf(provided.useIds('users')).is<readonly string[]>();
  typeOf(provided.useStore().actions.reward('u1', 5)).is<number>();
  provided.StoreProvider({ store, serverState: store.getState() });

  // @ts-expect-error: no such table
  useEntity('people', 'u1');
  // @ts-expect-error: the id is a number
  useEntity('teams', '7');
  // @ts-expect-error: no such index
  useIds('users', 'mail', 'a');
  // @ts-expect-error: the parts are in the wrong order
  useIndex('users', 'seat', [4, 'B12']);
  // @ts-expect-error: an index needs a key
  useIds('users', 'team');
}
