// @vitest-environment jsdom
import { act, cleanup, render } from '@testing-library/react';
import { createStore, table } from 'keyfold';
import { createOutbox } from 'keyfold/outbox';
import { useOutbox } from 'keyfold/outbox/react';
import { StrictMode } from 'react';
import { renderToString } from 'react-dom/server';
import { afterEach, expect, test, vi } from 'vitest';

afterEach(cleanup);

function setUp(send) {
  const store = createStore({ items: table() });
  const outbox = createOutbox(store, { send });
  const onRender = vi.fn();
  function Status() {
    const { status, error, pending, isPending, idOf } = useOutbox(outbox);
    onRender();
    return [status, pending.length, isPending('items', 'new'), idOf('items', 'new'), error?.message].join(
      ' ',
    );
  }
  return { store, outbox, Status, onRender, add: () => outbox.transact((tx) => tx.items.add({ id: 'new' })) };
}

test('the hook follows a mutation through a failure to its new id', async () => {
  const send = vi.fn().mockRejectedValueOnce(new Error('offline'));
  send.mockResolvedValue({ ids: [{ table: 'items', from: 'new', to: 7 }] });
  const { outbox, Status, add } = setUp(send);
  const { container } = render(<Status />, { wrapper: StrictMode });
  expect(container.textContent).toBe('idle 0 false new ');
  act(() => void add());
  expect(container.textContent).toBe('sending 1 true new ');
  await act(async () => {
    while (outbox.status !== 'retrying') await Promise.resolve();
  });
  expect(container.textContent).toBe('retrying 1 true new offline');
  await act(() => (outbox.retry(), outbox.flush()));
  expect(container.textContent).toBe('idle 0 false 7 ');
});

test('other commits render nothing', () => {
  const { store, Status, onRender } = setUp(() => {});
  render(<Status />);
  act(() => void store.tables.items.add({ id: 1 }));
  expect(onRender).toHaveBeenCalledOnce();
});

test('on a server the queue is empty', () => {
  const { Status, add } = setUp(() => {});
  add();
  expect(renderToString(<Status />)).toBe('idle 0 false new ');
});

test('anything but an outbox is refused', () => {
  const Wrong = () => useOutbox(createStore({ items: table() })).status;
  expect(() => renderToString(<Wrong />)).toThrow(/useOutbox takes/);
});
