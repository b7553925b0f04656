import { createStore, ignoreCase, table } from 'keyfold';
import { expect, vi } from 'vitest';
import { createLoader } from '../index.js';

export const withCode = (code) => expect.objectContaining({ name: 'KeyfoldError', code });

export const user = (id, fields = {}) => ({ id, email: `${id}@x`, ...fields });

/** Lets every promise that can settle do so. */
export async function settle() {
  for (let turn = 0; turn < 30; turn++) await undefined;
}

/** A store and a loader. Each call of the source waits in `calls` until the test answers it. */
export function createWorld(options = {}, initial = {}) {
  const onError = vi.fn();
  const store = createStore(
    {
      users: table()
        .unique('email', { normalize: ignoreCase })
        .unique('badge')
        .index('boss', { references: 'users' }),
      posts: table().index('author', { references: 'users', onDelete: 'cascade' }),
    },
    { initial, onError },
  );
  const calls = [];
  const source = (keys) => new Promise((resolve, reject) => calls.push({ keys, resolve, reject }));
  const loader = createLoader(store, 'users', { load: source, loadBy: { email: source }, ...options });

  /** Answers a call, by default the latest. */
  async function answer(found, position = -1) {
    await settle();
    calls.at(position).resolve(found);
    await settle();
  }

  /** Loads these entities in one batch, and gives each result or error code. */
  async function load(...users) {
    const results = Promise.all(users.map(({ id }) => loader.refresh(id).catch((error) => error.code)));
    await answer(users);
    return results;
  }

  return { store, loader, calls, answer, load, onError, ...store.tables };
}
