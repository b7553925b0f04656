// @vitest-environment jsdom
// What React 18 added: transitions, and hydration from a snapshot of its own.
import { act, cleanup, render } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { createHooks } from 'keyfold/react';
import { parse, stringify } from 'keyfold/serialize';
import * as React from 'react';
import { hydrateRoot } from 'react-dom/client';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, test, vi } from 'vitest';

const tables = { notes: table() };
const { StoreProvider, useEntity, useIds } = createHooks();
const Note = ({ id }) => <li>{useEntity('notes', id)?.text}</li>;
const Notes = () => (
  <ul>
    {useIds('notes').map((id) => (
      <Note key={id} id={id} />
    ))}
  </ul>
);
const page = (store, serverState?) => (
  <StoreProvider store={store} serverState={serverState}>
    <Notes />
  </StoreProvider>
);

afterEach(cleanup);

async function hydrate(html, element) {
  const container = document.createElement('div');
  container.innerHTML = html;
  const onRecoverableError = vi.fn();
  const root = await act(async () => hydrateRoot(container, element, { onRecoverableError }));
  expect(onRecoverableError).not.toHaveBeenCalled();
  const text = container.textContent;
  act(() => root.unmount());
  return text;
}

test('each request renders its own store, and the browser hydrates from its text', async () => {
  const stores = ['one', 'two'].map((text) => createStore(tables, { initial: { notes: [{ id: 1, text }] } }));
  const pages = stores.map((store) => renderToString(page(store)));
  expect(pages).toEqual(['<ul><li>one</li></ul>', '<ul><li>two</li></ul>']);
  expect(inspect(stores[0]).watcherCount()).toBe(0);

  const client = createStore(tables, { initial: parse(stringify(stores[1].getState())) });
  expect(await hydrate(pages[1], page(client))).toBe('two');
});

test('data that loads before hydration causes no mismatch, and shows right after', async () => {
  const html = renderToString(page(createStore(tables)));
  const client = createStore(tables);
  client.tables.notes.add({ id: 1, text: 'saved' });
  expect(await hydrate(html, page(client))).toBe('saved');
});

test('the server renders serverState when there is one', () => {
  const store = createStore(tables);
  store.tables.notes.add({ id: 1, text: 'fetched' });
  expect(renderToString(page(store))).toBe('<ul></ul>');
  expect(renderToString(page(store, store.getState()))).toBe('<ul><li>fetched</li></ul>');
});

test('a write in the middle of a transition never shows two versions at once', async () => {
  const store = createStore(tables, { initial: { notes: [{ id: 1, text: 'old' }] } });
  function Interloper() {
    store.tables.notes.update(1, { text: 'new' });
    return null;
  }
  const shown = [];
  let open;
  function App() {
    const [isOpen, setOpen] = React.useState(false);
    open = () => React.startTransition(() => setOpen(true));
    React.useLayoutEffect(() => void shown.push(document.body.textContent));
    return isOpen && [<Note key="a" id={1} />, <Interloper key="b" />, <Note key="c" id={1} />];
  }
  render(
    <StoreProvider store={store}>
      <App />
    </StoreProvider>,
  );
  await act(async () => open());
  expect(shown).toEqual(['', 'newnew']);
});

test('a suspended transition leaves the mounted hook on its own key, and holds no watcher', async () => {
  const store = createStore(tables, {
    initial: {
      notes: [
        { id: 1, text: 'first' },
        { id: 2, text: 'second' },
      ],
    },
  });
  const Never = React.lazy(() => new Promise(() => {}));
  let next;
  function App() {
    const [id, setId] = React.useState(1);
    next = () => React.startTransition(() => setId(2));
    return (
      <React.Suspense>
        <Note id={id} />
        {id === 2 && <Never />}
      </React.Suspense>
    );
  }
  const { container } = render(
    <StoreProvider store={store}>
      <App />
    </StoreProvider>,
  );
  await act(async () => next());
  await act(async () => void store.tables.notes.update(1, { text: 'edited' }));
  expect([container.textContent, inspect(store).watcherCount()]).toEqual(['edited', 1]);
});

test('a selector that reaches for the store gets serverState too, on the server and in hydration', async () => {
  const store = createStore(tables, { initial: { notes: [{ id: 1, text: 'first' }] } });
  const serverState = store.getState();
  store.tables.notes.update(1, { text: 'later' });
  const { useSelector } = createHooks(store);
  const Text = () => (
    <p>{useSelector(() => store.tables.notes.get(1).text + store.getState().notes.get(1).text)}</p>
  );
  const html = renderToString(<Text />);
  expect([html, store.tables.notes.get(1).text]).toEqual(['<p>firstfirst</p>', 'later']);
  expect(await hydrate(html, <Text />)).toBe('laterlater');

  const provided = createHooks();
  const Size = () => provided.useSelector(() => store.tables.notes.size);
  store.tables.notes.clear();
  const given = (
    <provided.StoreProvider store={store} serverState={serverState}>
      <Size />
    </provided.StoreProvider>
  );
  expect(renderToString(given)).toBe('1');
});
