import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { createState, createStore, table, toPlain } from 'keyfold';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from './index.js';

const tables = { notes: table(), empty: table() };
const textOf = (...notes) => stringify(createState(tables, { notes }));
const reopened = (text) => toPlain(createState(tables, parse(text))).notes;
const wrapped = (entities) => `{"format":"keyfold","version":1,"tables":{"notes":[${entities}]}}`;
const failure = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });

function nested(levels, wrap) {
  let value = new Date(0);
  for (let level = 1; level < levels; level++) value = wrap(value);
  return { id: 1, value };
}

describe('the version 1 fixture', () => {
  const text = readFileSync(new URL('../fixtures/version-1.json', import.meta.url), 'utf8');

  test('opens with every kind of value', () => {
    const [first, second, third, fourth, fifth] = reopened(text);
    expect(first).toStrictEqual({
      id: '7',
      text: '</script>\u2028\ud800',
      tags: ['a', 'b'],
      prices: ['$5', '$6'],
    });
    expect(second).toStrictEqual({
      id: 7,
      numbers: [1.5, NaN, Infinity, -Infinity, -0],
      missing: undefined,
      none: null,
      done: true,
    });
    expect(third).toStrictEqual({ id: -255n, at: new Date(Date.UTC(2024, 1, 29, 12)), never: new Date(NaN) });
    expect(fourth.id).toEqual(['B12', 4]);
    expect([...fourth.counts]).toEqual([
      ['a', 1],
      [new Date(0), new Set([2, '2'])],
    ]);
    expect(Object.keys(fourth.gaps)).toEqual(['0', '2']);
    expect(Object.keys(fifth)).toEqual(['id', '__proto__', 'constructor', 'words']);
    expect(fifth.admin).toBeUndefined();
    expect(Object.getPrototypeOf(fifth.words)).toBeNull();
  });

  test('is what stringify still writes', () => {
    expect(stringify(createState(tables, parse(text)))).toBe(text.trim());
  });

  test('is reported as cut off, wherever it is cut', () => {
    for (let end = 0; end < text.trim().length; end++) {
      expect(() => parse(text.slice(0, end))).toThrow(failure('storage', /cut off/));
    }
  });
});

describe('a round trip', () => {
  test('keeps table order, and rebuilds indexes that it never stored', () => {
    const users = table().unique('byMail', { key: 'email' });
    const store = createStore(
      { users },
      {
        initial: {
          users: [
            { id: 1, email: 'a' },
            { id: 2, email: 'b' },
          ],
        },
      },
    );
    store.tables.users.move(2, 0);
    const text = stringify(store.getState());
    const copy = createStore({ users }, { initial: parse(text) }).getState();
    expect(text).not.toContain('byMail');
    expect(copy.users.ids()).toEqual([2, 1]);
    expect(copy.users.by.byMail.get('a').id).toBe(1);
  });

  test('keeps data that looks like a tag', () => {
    const note = { id: 1, a: ['$date', 'x'], b: [['$hole']], c: ['$array'], d: new Set(['$set']), toJSON: 1 };
    expect(reopened(textOf(note))).toStrictEqual([note]);
  });

  test('keeps a tagged value in a field called __proto__, and a table of that name', () => {
    const entity = {
      ['__proto__']: new Date(1),
      bare: Object.assign(Object.create(null), { ['__proto__']: 1n }),
    };
    const [[name, [copy]]] = Object.entries(parse(stringify({ ['__proto__']: [entity] })));
    expect(name).toBe('__proto__');
    expect(Object.getPrototypeOf(copy)).toBe(Object.prototype);
    expect(Object.entries(copy)[0]).toEqual(['__proto__', new Date(1)]);
    expect(Object.entries(copy.bare)).toEqual([['__proto__', 1n]]);
  });

  test('survives UTF-8 and a script element', () => {
    const note = { id: 1, '</ScRiPt>': '<!--<script>\u2028\u2029\0\r\udc00\\u003c\\<' };
    const text = textOf(note);
    expect(text).not.toMatch(/[<\u2028\u2029\0\r]/);
    expect(reopened(`\ufeff${Buffer.from(text).toString()}\n`)).toEqual([note]);
  });

  test('takes values from another realm, and part of a state', () => {
    const state = createState(tables, { notes: [runInNewContext('({ id: 1, list: [{}] })'), { id: 2 }] });
    expect(parse(stringify({ notes: state.notes.slice(0, 1) }))).toEqual({ notes: [{ id: 1, list: [{}] }] });
  });

  test.each([
    ['objects', (value) => ({ value })],
    ['arrays', (value) => ['$', value]],
    ['Maps', (value) => new Map([[1, value]])],
    ['Sets', (value) => new Set([value])],
  ])('takes %s as deep as the store does, and no deeper', (_, wrap) => {
    const text = textOf(nested(500, wrap));
    expect(textOf(...reopened(text))).toBe(text);
    expect(() => createState(tables, { notes: [nested(501, wrap)] })).toThrow(failure('limit', /500/));
    expect(() => stringify({ notes: [nested(501, wrap)] })).toThrow(failure('limit', /500/));
  });

  test('takes 200,000 entities, and as many members in one', () => {
    const numbers = Array.from({ length: 200_000 }, (_, n) => n);
    const large = { id: 'large', numbers, set: new Set(numbers), map: new Map(numbers.entries()) };
    const { notes } = parse(
      stringify(createState(tables, { notes: [...numbers.map((id) => ({ id })), large] })),
    );
    const { set, map } = notes.at(-1);
    expect([notes.length, notes[199_999].id, set.size, map.get(199_999)]).toEqual([
      200_001, 199_999, 200_000, 199_999,
    ]);
  });
});

describe('stringify refuses', () => {
  class Money {}

  test.each([
    [new Money(), 'an instance of Money'],
    [/x/, 'an instance of RegExp'],
    [new Uint8Array(1), 'an instance of Uint8Array'],
    [new (class Registry extends Map {})(), 'an instance of Registry'],
    [() => {}, 'a function'],
    [Symbol(), 'a symbol'],
    [{ [Symbol('secret')]: 1 }, 'an object with the key Symbol(secret)'],
  ])('%o, naming the table, id and field', (price, what) => {
    const run = () => textOf({ id: 0 }, { id: ['a', 2n], lines: [{}, { price }] });
    expect(run).toThrow(`the entity ["a", 2n] of notes. The field "lines[1].price" is ${what}`);
    expect(run).toThrow(
      expect.objectContaining({ code: 'invalid-entity', table: 'notes', ids: [['a', 2n]] }),
    );
  });

  test('a cycle, and a value that is shared into an exponential tree', () => {
    const cycle = {};
    cycle.self = cycle;
    expect(() => stringify({ notes: [cycle] })).toThrow(failure('limit', /position 0 of notes.*cycle/));
    expect(() =>
      stringify({
        notes: [
          nested(60, (value) => ({
            a: value instanceof Date ? 1 : value,
            b: value instanceof Date ? 1 : value,
          })),
        ],
      }),
    ).toThrow(failure('limit', /values/));
  });

  test('what is not a snapshot', () => {
    const store = createStore(tables);
    for (const given of [
      undefined,
      null,
      'text',
      store,
      store.getState().notes,
      { notes: 'text' },
      new Map(),
      Promise.resolve(),
    ]) {
      expect(() => stringify(given)).toThrow(failure('misuse', /getState/));
    }
  });
});

describe('parse refuses', () => {
  test.each(['<!doctype html>', '{"notes":[]}', '[]', 'null', '{"format":"other","version":1}'])(
    'foreign text: %s',
    (text) => {
      expect(() => parse(text)).toThrow(failure('storage', /not in Keyfold's format/));
    },
  );

  test.each(['{"format":"keyfold","version":2,"rows":1}', '{"format":"keyfold","version":2;'])(
    'newer text: %s',
    (text) => {
      expect(() => parse(text)).toThrow(failure('storage', /version 2.*newer/));
    },
  );

  test.each([
    '["$regexp","x"]',
    '["$date","2020-02-30T00:00:00.000Z"]',
    '["$date","May 1"]',
    '["$date"]',
    '["$bigint","1e+9"]',
    '["$bigint",1]',
    '["$number","1"]',
    '["$undefined",1]',
    '["$hole"]',
    '["$map",1]',
    '["$map",1,2,1,3]',
    '["$set",1,1]',
    '["$bare",[]]',
    '1e999',
  ])('a malformed value: %s', (json) => {
    expect(() => parse(wrapped(`{},{"a":[{"b":${json}}]}`))).toThrow(
      failure('storage', /position 1 of notes.*"a\[0]\.b"/),
    );
  });

  test.each([
    wrapped('1'),
    wrapped('["$set"]'),
    '{"format":"keyfold","version":"1"}',
    '{"format":"keyfold","version":1}',
    '{"format":"keyfold","version":1,"tables":{"a":{}}}',
  ])('a damaged outline: %s', (text) => {
    expect(() => parse(text)).toThrow(failure('storage', /damaged/));
  });

  test.each([
    ['[', ']'],
    ['{"a":', '}'],
    ['["$set",', ']'],
    ['["$map",1,', ']'],
    ['["$bare",{"a":', '}]'],
  ])('100,000 levels of %s', (open, close) => {
    const text = wrapped(`{"a":${open.repeat(100_000)}1${close.repeat(100_000)}}`);
    expect(() => parse(text)).toThrow(failure('limit', /500 levels/));
  });

  test('what is not text', () => {
    for (const given of [null, undefined, {}])
      expect(() => parse(given)).toThrow(failure('misuse', /string/));
  });
});
