// @vitest-environment jsdom
import { act, cleanup, fireEvent, render } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, test, vi } from 'vitest';
import { createHistory } from './index.js';
import { useHistory } from './react.js';

afterEach(cleanup);

function setUp() {
  const store = createStore({ items: table() });
  const history = createHistory(store);
  const onRender = vi.fn();
  function Toolbar() {
    const { undo, redo, canUndo, canRedo } = useHistory(history);
    onRender();
    return (
      <>
        <button onClick={undo} disabled={!canUndo}>
          Undo
        </button>
        <button onClick={redo} disabled={!canRedo}>
          Redo
        </button>
      </>
    );
  }
  return { items: store.tables.items, Toolbar, onRender };
}

test('buttons follow the history, and a further step renders nothing', () => {
  const { items, Toolbar, onRender } = setUp();
  const [undo, redo] = render(<Toolbar />, { wrapper: StrictMode }).getAllByRole('button');
  expect([undo.disabled, redo.disabled]).toEqual([true, true]);
  act(() => void items.add({ id: 1 }));
  onRender.mockClear();
  act(() => void items.add({ id: 2 }));
  expect(onRender).not.toHaveBeenCalled();
  fireEvent.click(undo);
  expect([items.ids(), undo.disabled, redo.disabled]).toEqual([[1], false, false]);
  fireEvent.click(redo);
  expect([items.ids(), redo.disabled]).toEqual([[1, 2], true]);
});

test('a store, or nothing, in place of a history is a clear error', () => {
  for (const given of [createStore({ items: table() }), undefined]) {
    const Toolbar = () => String(useHistory(given).canUndo);
    expect(() => renderToString(<Toolbar />)).toThrow(expect.objectContaining({ code: 'misuse' }));
  }
});

test('a server renders no steps', () => {
  const { items, Toolbar } = setUp();
  items.add({ id: 1 });
  expect(renderToString(<Toolbar />).match(/disabled/g)).toHaveLength(2);
});
