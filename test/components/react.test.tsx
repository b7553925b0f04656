// @vitest-environment jsdom
import { act, cleanup, fireEvent, render, renderHook } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { createLoader } from 'keyfold/cache';
import { createHistory } from 'keyfold/history';
import { createHooks } from 'keyfold/react';
import { createContext, lazy, memo, StrictMode, Suspense, useContext } from 'react';
import { useForm } from 'react-hook-form';
import { afterEach, expect, test, vi } from 'vitest';
import { createTeams } from './store.js';
import { StoreProvider, Team } from './views/team.compiled.jsx';

afterEach(cleanup);

test('the hooks work in components that the React Compiler has memoized', async () => {
  expect(String(Team)).toContain('memo_cache_sentinel');
  const store = createTeams();
  const history = createHistory(store);
  const loader = createLoader(store, 'users', { load: async () => [{ id: 9, name: 'Zed' }] });
  const onRender = vi.fn((name) => name);
  const page = render(
    <StoreProvider store={store}>
      <Team {...{ history, loader, onRender }} />
    </StoreProvider>,
  );
  const names = () => page.getAllByRole('listitem').map(({ textContent }) => textContent);
  await page.findByText('2 of 4, Zed');

  onRender.mockClear();
  act(() => void store.tables.users.update(2, { name: 'Bea' }));
  expect([names(), onRender.mock.calls]).toEqual([['Ada', 'Bea'], [['Bea']]]);
  act(() => void store.tables.users.add({ id: 4, name: 'Di', team: 'red' }));
  expect(page.getByRole('status').textContent).toBe('3 of 5, Zed');
  fireEvent.click(page.getByText('Undo'));
  fireEvent.click(page.getByText('Blue'));
  expect([names(), page.getByRole('status').textContent]).toEqual([['Cy'], '1 of 4, Zed']);
});

test.for([false, true])(
  'elements, components and contexts are held by reference (copy: %s)',
  async (copy) => {
    const store = createStore({ panels: table() }, { copy });
    const { useEntity } = createHooks(store);
    const Theme = createContext('light');
    const Themed = () => <i>{useContext(Theme)}</i>;
    const given = {
      body: [<b key="b">bold</b>],
      Lazy: lazy(async () => ({ default: Themed })),
      Memo: memo(({ children }) => <u>{children}</u>),
      Theme,
    };
    store.tables.panels.add({ id: 1, ...given });
    function Panel() {
      const { body, Lazy, Memo, Theme } = useEntity('panels', 1);
      return (
        <Theme value="dark">
          <Memo>{body}</Memo>
          <Suspense>
            <Lazy />
          </Suspense>
        </Theme>
      );
    }
    const page = render(<Panel />, { wrapper: StrictMode });
    await page.findByText('dark');
    act(() => void store.tables.panels.update(1, (panel) => void panel.body.push(<s key="s">struck</s>)));
    expect(page.container.innerHTML).toBe('<u><b>bold</b><s>struck</s></u><i>dark</i>');
    expect(store.tables.panels.get(1).Lazy).toBe(given.Lazy);
    expect(store.tables.panels.get(1).body[0]).toBe(given.body[0]);
  },
);

test("with copy: true, react-hook-form's values can be stored and the form edited on", () => {
  const store = createStore(
    { users: table() },
    { copy: true, initial: { users: [{ id: 1, address: { city: 'Oslo' } }] } },
  );
  const { users } = store.tables;
  const form = renderHook(() => useForm({ defaultValues: users.get(1) })).result.current;
  act(() => form.setValue('address.city', 'Bergen'));
  users.update(1, form.getValues());
  act(() => form.setValue('address.city', 'Bodø'));
  expect([users.get(1).address.city, form.getValues('address.city')]).toEqual(['Bergen', 'Bodø']);
});
