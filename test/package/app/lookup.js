import { createRequire } from 'node:module';
import { createStore, ignoreCase, table } from 'keyfold';

await Promise.all(
  ['extend', 'map', 'cache', 'history', 'serialize', 'persist'].map((name) => import(`keyfold/${name}`)),
);

const store = createStore({ users: table().unique('email', { normalize: ignoreCase }) });
store.tables.users.add({ id: 'u1', email: 'ada@example.org' });

// React is CommonJS, so it would be in this cache however it was loaded.
const isReactLoaded = () =>
  Object.keys(createRequire(import.meta.url).cache).some((file) => /[\\/]react[\\/]/.test(file));
const withCore = isReactLoaded();
await import('keyfold/react');

console.log(
  JSON.stringify({
    found: store.getState().users.lookup('ADA@example.org').id,
    withCore,
    withHooks: isReactLoaded(),
  }),
);
