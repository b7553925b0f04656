// Follows a store and a signal under Solid 2, and prints what it saw and the watchers before and after disposal.
import { createStore, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { useSelector } from 'keyfold/solid';
import { createRoot, createSignal, flush } from 'solid-js';

const store = createStore(
  { users: table() },
  {
    initial: {
      users: [
        { id: 1, name: 'Ada' },
        { id: 2, name: 'Bo' },
      ],
    },
  },
);
const [id, setId] = createSignal(1);
const [name, dispose] = createRoot((dispose) => [
  useSelector(store, (state) => state.users.get(id()).name),
  dispose,
]);
const isServer = process.argv[2] === 'server';
const steps = isServer ? [] : [() => store.tables.users.update(1, { name: 'Ann' }), () => setId(2)];
const seen = [() => {}, ...steps].map((step) => (step(), flush(), name()));
const watching = inspect(store).watcherCount();
dispose();
console.log(JSON.stringify([seen, watching, inspect(store).watcherCount()]));
