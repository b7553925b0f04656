import fc from 'fast-check';
import { createState, createStore, KeyfoldError, table } from 'keyfold';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { bindYjs } from './index.js';
import { notes, pair, replica, send, sync } from './testing/replicas.js';

/** Writes straight into the document, as other code on another device might. */
function scribble(target, entries) {
  const doc = new Y.Doc();
  send(target, { doc });
  doc.transact(() => entries.forEach(([key, value]) => doc.getMap('keyfold:notes').set(key, value)));
  send({ doc }, target);
}

const nested = (depth) => `${'['.repeat(depth)}${']'.repeat(depth)}`;

test.each([
  ['text that is not JSON', '[1,"field","x"]', '[oops'],
  ['a value that is not text', '[1,"field","x"]', 7],
  ['a nested Yjs type', '[1,"move"]', new Y.Map()],
  ['an unknown kind', '[1,"shout"]', '[]'],
  ['an unknown tag', '[1,"field","x"]', '[["$function","alert(1)"]]'],
  ['a position that is not one', '[1,"move"]', '[1.5]'],
  ['an entity that is no object', '[1,"add",5]', '[[1],"text"]'],
  ['a key with spaces', '[1, "field", "x"]', '[1]'],
  ['a value nested 100,000 deep', '[1,"field","x"]', nested(100_000)],
])('%s holds that one entity until it is written again', (_, key, value) => {
  const [a, b] = pair(notes, { notes: [{ id: 1, x: 0 }, { id: 2 }] });
  scribble(a, [
    [key, value],
    ['[2,"field","x"]', '[2]'],
  ]);
  expect(a.notes.toArray()).toEqual([{ id: 2, x: 2 }]);
  expect(a.binding.conflicts).toMatchObject([{ id: 1, entity: { id: 1, x: 0 }, error: { code: 'storage' } }]);

  a.notes.add(a.binding.conflicts[0].entity);
  sync(a, b);
  expect([b.notes.ids(), b.held(), a.errors, b.errors]).toEqual([[2, 1], [], [], []]);
});

test('an entity kept under an id that is not its own is held, and can be discarded', () => {
  const a = replica(notes, { initial: { notes: [{ id: 1 }] } });
  scribble(a, [['[2,"add",5]', '[[1],{"id":1,"forged":true}]']]);
  expect([a.notes.toArray(), a.held()]).toEqual([[{ id: 1 }], [[2, 'invalid-key']]]);
  a.binding.discard(a.binding.conflicts[0]);
  expect([a.notes.toArray(), a.held()]).toEqual([[{ id: 1 }], []]);
});

test('an edit beside a remote path of 200,000 names does not hang', () => {
  const [a, b] = pair(notes, { notes: [{ id: 1, x: 0 }] });
  scribble(a, [[JSON.stringify([1, 'field', ...Array(200_000).fill('y')]), '[1]']]);
  a.notes.update(1, { x: 1 });
  a.notes.update(1, { y: { y: 2 } });
  sync(a, b);
  expect([b.notes.toArray(), b.held()]).toEqual([[{ id: 1, x: 1, y: { y: 2 } }], []]);
  expect(b.doc.getMap('keyfold:notes').size).toBe(3);
});

test('keys that name no id are reported once, and again on binding', () => {
  const a = replica();
  const keys = ['title', '[null,"removed"]', '[{},"removed"]', nested(100_000), `[[${Array(2000).fill(1)}]]`];
  scribble(
    a,
    keys.map((key) => [key, '[]']),
  );
  a.notes.add({ id: 1 });
  expect(a.errors).toMatchObject([
    { code: 'storage', table: 'notes', message: expect.stringContaining('4 more') },
  ]);

  const errors = [];
  const store = createStore(notes);
  bindYjs(store, a.doc, { onError: (error) => errors.push(error) });
  expect([store.tables.notes.ids(), errors.length]).toEqual([[1], 1]);
});

test('generated content never stops the store, breaks a constraint or changes a prototype', () => {
  const tables = { notes: table().unique('name').index('parent', { references: 'notes' }) };
  const word = fc.constantFrom('id', 'name', 'parent', '__proto__', 'constructor', 'prototype', 'length');
  const tagged = fc.tuple(
    fc.constantFrom('$date', '$bigint', '$map', '$set', '$number', '$bare', '$hole'),
    fc.jsonValue(),
  );
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.nat(3),
      word,
      tagged,
      fc.array(tie('json'), { maxLength: 2 }),
      fc.dictionary(word, tie('json'), { maxKeys: 3 }),
    ),
  }));
  const id = fc.oneof({ weight: 6, arbitrary: fc.nat(3) }, json);
  const position = fc.oneof(
    { weight: 5, arbitrary: fc.array(fc.integer(), { minLength: 1, maxLength: 3 }) },
    fc.constantFrom([1e15], [-1e15]),
    json,
  );
  const record = fc.oneof(
    fc
      .tuple(id, fc.constantFrom('add', 'seed'), fc.nat(2), position, fc.dictionary(word, json))
      .map(([id, kind, tag, at, rest]) => [
        [id, kind, tag],
        [at, { id, ...rest }],
      ]),
    fc
      .tuple(id, fc.array(word, { maxLength: 3 }), fc.array(json, { maxLength: 2 }))
      .map(([id, path, content]) => [[id, 'field', ...path], content]),
    fc.tuple(id, fc.constantFrom('move', 'removed'), position).map(([id, kind, at]) => [[id, kind], at]),
  );
  const wellSpelt = record.map((parts) => parts.map((part) => JSON.stringify(part)));
  const entry = fc.oneof(
    { weight: 6, arbitrary: wellSpelt },
    fc.tuple(wellSpelt, fc.nat(30)).map(([[key, text], length]) => [key, text.slice(0, length)]),
    fc
      .tuple(wellSpelt, fc.oneof(fc.double(), fc.uint8Array(), fc.constant(undefined)))
      .map(([[key], value]) => [key, value]),
    fc.tuple(fc.string(), fc.string()),
  );
  const prototypes = () =>
    [Object, Array, Function]
      .map(({ prototype }) => Object.getOwnPropertyDescriptors(prototype))
      .map(Object.entries);
  const untouched = prototypes();

  const property = fc.property(fc.array(fc.array(entry, { maxLength: 4 }), { maxLength: 6 }), (updates) => {
    const a = replica(tables, { initial: { notes: [{ id: 0 }, { id: 1, parent: 0 }] } });
    for (const [turn, entries] of updates.entries()) {
      scribble(a, entries);
      a.notes.add({ id: `own ${turn}` }, { at: turn % 2 ? 0 : a.notes.size });
      createState(tables, a.plain());
    }
    const b = replica(tables, { from: a });
    expect([b.plain(), b.held()]).toEqual([a.plain(), a.held()]);
    expect(a.notes.ids().filter((id) => String(id).startsWith('own'))).toHaveLength(updates.length);
    for (const error of a.errors) expect(error.message).toContain('name no id');
    for (const { error } of a.binding.conflicts) expect(error).toBeInstanceOf(KeyfoldError);
    for (const note of a.notes) expect(Object.getPrototypeOf(note)).toBe(Object.prototype);

    while (a.binding.conflicts.length > 0) {
      const [conflict] = a.binding.conflicts;
      a.binding.discard(conflict);
      expect(a.binding.conflicts).not.toContain(conflict);
    }
  });
  fc.assert(property, { seed: 8, numRuns: 500 });
  expect(prototypes()).toEqual(untouched);
});
