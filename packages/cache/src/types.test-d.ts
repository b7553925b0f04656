import { createStore, table } from 'keyfold';
import { expectTypeOf } from 'vitest';
import { createLoader } from './index.js';
import { useLoad } from './react.js';

interface User {
  id: number;
  email: string | null;
  team: string;
}

const store = createStore({ users: table<User>().unique('email').index('team') });
const found: User[] = [];
const loader = createLoader(store, 'users', {
  load: async (ids) => found.filter(({ id }) => ids.includes(id)),
  loadBy: { email: (emails) => (expectTypeOf(emails).toEqualTypeOf<string[]>(), found) },
});

expectTypeOf(loader.getBy('email', 'a')).resolves.toEqualTypeOf<Readonly<User> | undefined>();
// @ts-expect-error An id of the wrong type.
void loader.get('1');
// @ts-expect-error An index that is not unique.
void loader.getBy('team', 'a');
// @ts-expect-error An unknown table.
createLoader(store, 'posts', { load: () => [] });
// @ts-expect-error Entities of the wrong shape.
createLoader(store, 'users', { load: () => [{ id: 1 }] });

export function useEmail(): void {
  expectTypeOf(useLoad(loader, 1).data?.email).toEqualTypeOf<string | null | undefined>();
  // @ts-expect-error An id of the wrong type.
  useLoad(loader, '1');
}
