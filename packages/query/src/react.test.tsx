// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react';
import { inspect } from 'keyfold/extend';
import { createHooks } from 'keyfold/react';
import { memo, StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, test } from 'vitest';
import { query } from './index.js';
import { examinedBy, tracker } from './testing/tracker.js';

afterEach(cleanup);

const { StoreProvider, useSelector } = createHooks<ReturnType<typeof tracker>['store']>();
const rendered = new Set<number>();

const Row = memo(({ row }: { row: { id: number; assignee: { name: string } | null } }) => {
  rendered.add(row.id);
  return <li>{`${row.id} ${row.assignee?.name};`}</li>;
});

function List({ points }: { points: number }) {
  const rows = useSelector((state) =>
    query(state, 'issues', { where: { points }, with: { assignee: true }, limit: 2 }),
  );
  return rows.toArray().map((row) => <Row key={row.id} row={row} />);
}

const page = (points: number, ...stores: ReturnType<typeof tracker>['store'][]) => (
  <StrictMode>
    {stores.map((store, place) => (
      <StoreProvider key={place} store={store}>
        <List points={points} />
      </StoreProvider>
    ))}
  </StrictMode>
);

test('an inline query outlives renders, renders only the rows that change, and goes with its component', () => {
  const { store, users } = tracker(400);
  const { container, rerender, unmount } = render(page(1, store));
  rendered.clear();
  expect(examinedBy(() => rerender(page(1, store)))).toBe(0);
  act(() => void users.update(2, { name: 'Ada' }));
  expect([container.textContent, [...rendered]]).toEqual(['1 User 00;8 Ada;', [8]]);
  rerender(page(2, store));
  expect(inspect(store).derivations()).toHaveLength(1);
  unmount();
  expect(inspect(store).derivations()).toEqual([]);
});

test('two stores that ask the same in one render each get their own rows', () => {
  const [first, second] = [tracker(20), tracker(20)];
  const { container } = render(page(1, first.store, second.store));
  act(() => void first.issues.remove(1));
  act(() => void second.users.update(0, { name: 'Ada' }));
  expect(container.textContent).toBe('8 User 02;15 User 03;1 Ada;8 User 02;');
});

test('a query renders on a server', () => {
  expect(renderToString(page(1, tracker(20).store))).toBe('<li>1 User 00;</li><li>8 User 02;</li>');
});
