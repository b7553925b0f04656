import { createStore, ignoreCase, table } from 'keyfold';
import { MultiKeyMap, ANY } from 'keyfold/map';
import { expect, test } from 'vitest';
import { refused } from '../testing/errors.js';

function tableOf(definition, entities = []) {
  return createStore({ items: definition }, { initial: { items: entities } }).tables.items;
}

test('an item is found, listed and deleted by any of its keys', () => {
  const items = tableOf(table().unique('code', { sorted: true }).index('size', { sorted: true }), [
    { id: 1, code: 'c', size: 20 },
    { id: 2, code: 'a', size: 20 },
  ]);
  items.add({ id: 3, code: 'b', size: 10 });
  expect(items.by.code.all().ids()).toEqual([2, 3, 1]);
  expect(items.by.size.all().ids()).toEqual([3, 1, 2]);

  items.remove(items.by.code.get('b').id);
  expect(items.by.size.keys()).toEqual([20]);
  items.removeMany(items.by.size.get(20).ids());
  expect([items.size, items.by.code.keys()]).toEqual([0, []]);
});

test('a person refused for one unique key is not findable by the other', () => {
  const people = tableOf(table().unique('pin').unique('licence'), [{ id: 'a', pin: 1, licence: 'L1' }]);
  const second = { id: 'b', pin: 1, licence: 'L2' };
  expect(refused('duplicate-key', () => people.add(second))).toMatchObject({
    index: 'pin',
    key: 1,
    ids: ['a', 'b'],
  });
  expect(people.add(second, { onConflict: 'ignore' })).toBeUndefined();
  expect(people.by.licence.has('L2')).toBe(false);
  expect(people.ids()).toEqual(['a']);
});

test('lookup finds a record by any field or alias, and removing it frees them all', () => {
  const definition = table()
    .unique('field', { key: ['name', 'symbol', 'number'], each: true })
    .unique('alias', { key: 'aliases', each: true });
  const tungsten = { id: 'e1', name: 'tungsten', symbol: 'W', number: 74, aliases: new Set(['wolfram']) };
  const elements = tableOf(definition, [tungsten]);
  const keys = ['e1', 'tungsten', 'W', 74, 'wolfram'];
  expect(keys.map((key) => elements.lookup(key)?.id)).toEqual(keys.map(() => 'e1'));

  elements.remove('e1');
  expect(keys.filter((key) => elements.lookup(key))).toEqual([]);
  expect(elements.add({ ...tungsten, id: 'e2' }).id).toBe('e2');
});

test('among 500,000 entries, removing an object drops its mixed keys without a scan', () => {
  let keyReads = 0;
  const key = (animal) => (keyReads++, animal.keys);
  const herd = Array.from({ length: 250_000 }, (_, id) => ({ id, keys: [`name ${id}`, id + 100] }));
  const animals = tableOf(table().unique('key', { key, each: true }), herd);
  keyReads = 0;

  animals.add({ id: 'monkey', keys: ['Monkey', 72] });
  animals.update('monkey', (animal) => void animal.keys.push(true));
  expect(['Monkey', 72, true, '72'].map((each) => animals.by.key.has(each))).toEqual([
    true,
    true,
    true,
    false,
  ]);
  animals.remove('monkey');
  expect(['Monkey', 72, true].some((each) => animals.by.key.has(each))).toBe(false);
  expect(keyReads).toBe(2);
});

test('getOrAdd gives one canonical object per value', () => {
  const points = tableOf(table().id(['x', 'y']));
  const first = points.getOrAdd({ x: 1, y: 2 });
  expect(points.getOrAdd({ x: 1, y: 2 })).toBe(first);
  expect(points.getOrAdd({ x: 2, y: 1 })).not.toBe(first);
});

test('names are listed ignoring case', () => {
  const definition = table().index('name', { sorted: true, normalize: ignoreCase });
  const people = tableOf(
    definition,
    ['cy', 'Bob', 'ada'].map((name, id) => ({ id, name })),
  );
  expect(people.get(1).name).toBe('Bob');
  expect([...people.by.name.all()].map(({ name }) => name)).toEqual(['ada', 'Bob', 'cy']);
});

test('a two-way map can refuse a taken value, replace its holder or allow repeats', () => {
  const start = [{ id: 'a', value: 1 }];
  const taken = { id: 'b', value: 1 };
  const oneToOne = tableOf(table().unique('value'), start);
  refused('duplicate-key', () => oneToOne.set(taken));
  oneToOne.add(taken, { onConflict: 'replace' });
  expect(oneToOne.toArray()).toEqual([taken]);

  const manyToOne = tableOf(table().index('value'), start);
  manyToOne.set(taken);
  expect(manyToOne.by.value.get(1).ids()).toEqual(['a', 'b']);
});

test('tuple keys keep their parts apart, and a wrong number of parts is refused', () => {
  const cells = tableOf(
    table()
      .id(['a', 'b'])
      .unique('all', { key: ['a', 'b', 'c', 'd'] }),
    [
      { a: 1, b: 22, c: 'x', d: true },
      { a: 12, b: 2, c: 'x', d: true },
    ],
  );
  expect(cells.get([1, 22]).a).toBe(1);
  expect(cells.by.all.get([12, 2, 'x', true]).a).toBe(12);
  refused('invalid-key', () => cells.get([1]));
  refused('invalid-key', () => cells.by.all.get([1, 22, 'x']));
});

test('a grid is read by cell, row and column, and can be emptied while iterating', () => {
  const all = [0, 1].flatMap((row) => ['a', 'b', 'c'].map((column) => ({ row, column })));
  const store = createStore(
    { cells: table().id(['row', 'column']).index('row').index('column') },
    { initial: { cells: all } },
  );
  const { cells } = store.tables;
  expect(cells.get([1, 'b'])).toEqual({ row: 1, column: 'b' });
  expect(cells.by.column.get('c').size).toBe(2);

  store.transact((tx) => {
    for (const { row, column } of tx.cells.by.row.get(0)) tx.cells.remove([row, column]);
  });
  expect([cells.by.row.keys(), cells.size]).toEqual([[1], 3]);
});

test('the rows and columns of a grid can be objects', () => {
  const [top, bottom, left] = [{}, {}, {}];
  const grid = MultiKeyMap.from([
    [[top, left], 1],
    [[bottom, left], 2],
  ]);
  expect([grid.get([top, left]), grid.get([{}, left])]).toEqual([1, undefined]);
  expect([...grid.match([ANY, left])].map(([, value]) => value)).toEqual([1, 2]);
  expect([...grid.delete([top, left]).children([])]).toEqual([bottom]);
});

test('a tree of any depth is read and cleared by prefix, with sorted children', () => {
  const paths = [[0.5, -10, 3], [0.25, 20, 1], [0.5, -20, 1], [0.5], [0.5, -10, 3, 'deep', 'er']];
  const nodes = tableOf(
    table().unique('path', { sorted: true }),
    paths.map((path, id) => ({ id, path })),
  );
  expect(nodes.by.path.get([0.75, 1, 1])).toBeUndefined();
  expect(nodes.by.path.children([0.75])).toEqual([]);
  expect(nodes.by.path.children([])).toEqual([0.25, 0.5]);
  expect(nodes.by.path.children([0.5])).toEqual([-20, -10]);
  expect(nodes.by.path.prefix([0.5, -10]).ids()).toEqual([0, 4]);

  nodes.removeMany(nodes.by.path.prefix([0.5]).ids());
  expect(nodes.by.path.children([])).toEqual([0.25]);
});

test('many old names lead to one entity, which is renamed once', () => {
  const parameters = tableOf(table().unique('old', { each: true }));
  for (const row of ['daily,temp,t', 'weekly,tmp,t', 'daily,rain,r']) {
    const [report, parameter, id] = row.split(',');
    parameters.upsert({ id, name: id, old: [[report, parameter]] }, (stored, given) => ({
      ...stored,
      old: [...stored.old, ...given.old],
    }));
  }
  parameters.update('t', { name: 'temperature' });
  expect(parameters.by.old.get(['daily', 'temp']).name).toBe('temperature');
  expect(parameters.by.old.get(['weekly', 'tmp']).name).toBe('temperature');
});

test('changing the key of a stored object throws, and the indexes stay right', () => {
  const ada = { id: 1, email: 'a', tags: ['x'] };
  const users = tableOf(table().unique('email').index('tags', { each: true }), [ada]);
  expect(() => (ada.email = 'b')).toThrow(TypeError);
  expect(() => users.get(1).tags.push('y')).toThrow(TypeError);
  expect([users.by.email.keys(), users.by.tags.keys()]).toEqual([['a'], ['x']]);
});

test('missing values and NaN sort as documented, whatever the order of insertion', () => {
  const entities = [
    { id: 'two', n: 2 },
    { id: 'none' },
    { id: 'nan', n: NaN },
    { id: 'one', n: 1 },
    { id: 'null', n: null },
  ];
  for (let turn = 0; turn < entities.length; turn++) {
    const items = tableOf(table().index('n', { sorted: true }));
    for (const entity of [...entities.slice(turn), ...entities.slice(0, turn)]) items.add(entity);
    expect(items.by.n.keys()).toEqual([null, 1, 2, NaN]);
    expect(items.by.n.all().slice(2).ids()).toEqual(['one', 'two', 'nan']);
    items.remove('nan');
    expect([items.by.n.keys(), items.by.n.all().size]).toEqual([[null, 1, 2], 4]);
  }
});

test.for([true, false])('each kind of key finds only its own (sorted: %s)', (sorted) => {
  const keys = () => [true, false, null, 'null', 'true', 0, 0n, '0', new Date(0), [0], '__proto__'];
  const items = tableOf(
    table().index('key', { sorted }),
    keys().map((key, id) => ({ id, key })),
  );
  keys().forEach((key, id) => expect(items.by.key.get(key).ids()).toEqual([id]));
});
