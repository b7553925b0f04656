import { createStore, table } from 'keyfold';
import { Devtools } from 'keyfold/devtools';
import { persist } from 'keyfold/persist';
import { createHooks } from 'keyfold/react';
import { createRoot } from 'react-dom/client';

const store = createStore(
  { counters: table().unique('name') },
  { initial: { counters: [{ id: 1, name: 'clicks', count: 0 }] } },
);
const { useIndex } = createHooks(store);
const saving = persist(store, { name: 'counters' });

async function click() {
  store.tables.counters.update(1, (counter) => counter.count++);
  await saving.flush();
  document.title = 'Saved';
}

function Counter() {
  return <button onClick={click}>Clicks: {useIndex('counters', 'name', 'clicks').count}</button>;
}

saving.ready.then(() => {
  createRoot(document.getElementById('root')).render(
    <>
      <Counter />
      <Devtools store={store} placement="inline" />
    </>,
  );
});
