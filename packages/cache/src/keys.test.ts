import { createStore, table } from 'keyfold';
import { expect, test, vi } from 'vitest';
import { createLoader } from './index.js';
import { withCode } from './testing/world.js';

const cell = (row, column) => ({ row, column });

function setUp(load = (ids) => ids.map(([row, column]) => cell(row, column))) {
  const store = createStore({ cells: table().id(['row', 'column']).unique('stamp') });
  const sources = {
    load: vi.fn(load),
    stamp: vi.fn((stamps) => stamps.map((stamp) => ({ ...cell('stamped', Number(stamp) || 0), stamp }))),
  };
  const loader = createLoader(store, 'cells', { load: sources.load, loadBy: { stamp: sources.stamp } });
  return { loader, ...sources };
}

test.each(['get', 'refresh'])('a caller of %s can reuse its tuple', async (method) => {
  const { loader } = setUp();
  const id = [0, 0];
  const results = [1, 2].map((column) => loader[method](Object.assign(id, { 1: column })));
  expect(await Promise.all(results)).toEqual([cell(0, 1), cell(0, 2)]);
});

test('a caller can step one Date through several keys', async () => {
  const { loader } = setUp();
  const day = new Date(0);
  const results = [1, 2].map((time) => {
    day.setTime(time);
    return loader.getBy('stamp', day);
  });
  expect((await Promise.all(results)).map(({ column }) => column)).toEqual([1, 2]);
});

test('a source can take apart the keys that it is given', async () => {
  const { loader } = setUp((ids) => ids.map((id) => cell(id.shift(), id.shift())));
  expect(await loader.get([1, 2])).toEqual(cell(1, 2));
});

test.each(['get', 'refresh'])('a malformed id given to %s fails alone, and is never sent', async (method) => {
  const { loader, load } = setUp();
  const [bad, good] = [loader[method]([1]), loader.get([1, 2])];
  await expect(bad).rejects.toEqual(withCode('invalid-key'));
  expect(await good).toEqual(cell(1, 2));
  expect(load.mock.calls).toEqual([[[[1, 2]]]]);
});

test.each([undefined, null, NaN, new Date(NaN), [null]].map((part) => [part]))(
  'an id with the part %s is not asked for',
  async (part) => {
    const { loader, load } = setUp();
    expect([await loader.get([1, part]), await loader.refresh([1, part])]).toEqual([undefined, undefined]);
    expect(load).not.toHaveBeenCalled();
  },
);

test('a unique key with a null part is not asked for, but NaN is a key', async () => {
  const { loader, stamp } = setUp();
  expect(await loader.getBy('stamp', ['a', undefined])).toBeUndefined();
  expect((await loader.getBy('stamp', NaN)).stamp).toBeNaN();
  expect(stamp.mock.calls).toEqual([[[NaN]]]);
});
