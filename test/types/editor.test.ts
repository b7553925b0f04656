// What the compiler does for someone who is typing: its errors, its suggestions, and how much work it takes.
import ts from 'typescript';
import { expect, test } from 'vitest';
import { root } from '../testing/type-check.js';

const FILE = `${root}/test/types/typed.ts`;
const PREAMBLE = `import { createStore, table } from 'keyfold';
  import { groupBy, query, type QuerySpec } from 'keyfold/query';
  import { createHooks } from 'keyfold/react';
  import { store } from './tracker.js';
  const state = store.getState();\n`;

const { config } = ts.readConfigFile(`${root}/tsconfig.json`, ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent({ ...config, include: [], files: [FILE] }, ts.sys, root);
let text = '';
const service = ts.createLanguageService({
  ...ts.sys,
  useCaseSensitiveFileNames: () => true,
  getCompilationSettings: () => ({ ...options, types: [] }),
  getDefaultLibFileName: ts.getDefaultLibFilePath,
  getScriptFileNames: () => [FILE],
  getScriptVersion: (file) => (file === FILE ? text : ''),
  getScriptSnapshot: (file) => ts.ScriptSnapshot.fromString(file === FILE ? text : ts.sys.readFile(file)),
});

function errorsIn(source) {
  text = PREAMBLE + source;
  const errors = service.getSemanticDiagnostics(FILE);
  return errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

test.for([
  [`{ where: { title: 'a', statuss: 'open' } }`, 'issues has no path statuss'],
  [`{ where: { status: 'opne' } }`, '"closed"'],
  [`{ where: { assignee: '7' } }`, 'number'],
  [`{ where: { priority: { gte: '2' } } }`, `'number'`],
  [`{ where: { priority: { below: 2 } } }`, 'priority has no condition below'],
  [`{ where: { comments: 3 } }`, 'comments takes some, none or every'],
  [`{ where: { OR: [{ NOT: { comments: { some: { on: 1 } } } }] } }`, 'comments has no path on'],
  [`{ orderBy: ['title', '-assignee.nam'] }`, 'issues has no path assignee.nam'],
  [`{ with: { author: { with: { boss: true } } } }`, 'people has no relation boss'],
  [`{ limit: 1, order: 'title' }`, 'has no part order'],
])('the error for %s is one short line', ([spec, expected]) => {
  const errors = errorsIn(`query(state, 'issues', ${spec});`);
  expect(errors).toEqual([expect.stringContaining(expected)]);
  expect(errors[0].length).toBeLessThan(120);
});

test.for([
  `state.issues.by.author.get('7')`,
  `state.people.get('7')`,
  `createHooks(store).useEntity('people', '7')`,
  `createHooks(store).useIndex('issues', 'author', '7')`,
  `createHooks(store).useIds('issues', 'assignee', '7')`,
])('the error for %s names the type of the key', (source) => {
  expect(errorsIn(source)).toEqual([expect.stringMatching(/parameter of type 'number( \| \w+)*'/)]);
});

test('the error for a misspelt reference names it', () => {
  const source = `createStore({ users: table(), posts: table().index('author', { references: 'user' }) })`;
  expect(errorsIn(source)).toEqual([expect.stringContaining(`Property 'user' is missing`)]);
});

test.for([
  [`query(state, 'issues', { ^ })`, 'orderBy'],
  [`query(state, 'issues', { where: { title: 'a', ^ } })`, 'status'],
  [`query(state, 'issues', { where: { '^': 1 } })`, 'assignee.team'],
  [`query(state, 'issues', { where: { status: '^' } })`, 'closed'],
  [`query(state, 'issues', { where: { title: { ^ } } })`, 'contains'],
  [`query(state, 'issues', { orderBy: '^' })`, '-assignee.name'],
  [`query(state, 'issues', { with: { author: { with: { ^ } } } })`, 'reports'],
  [`groupBy(state, 'issues', '^')`, 'assignee.team'],
])('an editor at %s suggests %s', ([source, expected]) => {
  text = PREAMBLE + source.replace('^', '');
  const found = service.getCompletionsAtPosition(FILE, PREAMBLE.length + source.indexOf('^'), {});
  expect(found?.entries.map(({ name }) => name)).toContain(expected);
});

/** Tables of 12 fields, each referring to itself and to three others, so that every path can go on for ever. */
function cyclicStore(count) {
  const places = Array.from({ length: count }, (_, place) => place);
  const tables = places.map((place) => {
    const fields = Array.from({ length: 6 }, (_, field) => `f${field}: ${field % 2 ? 'number' : 'string'};`);
    const refer = (name, step, more = '') =>
      `.index('${name}', { key: '${name}Id', references: 't${(place + step) % count}', ${more} })`;
    return `t${place}: table<{ id: number; own${place}: Date; ${fields.join(' ')}
        parentId: number; nextId: number; farId: number | null; tagsId: number[] }>()
      ${refer('parent', 0, `inverse: 'children'`)}${refer('next', 1, `inverse: 'previous'`)}
      ${refer('far', 7)}${refer('tags', 3, 'each: true')},`;
  });
  const uses = places.map(
    (place) => `query(large, 't${place}', {
      where: { f0: 'a', 'next.far.parent.next.f1': { gt: 1 }, OR: [{ tags: { some: { 'next.f2': 'a' } } }] },
      orderBy: ['-next.next.f0', 'f3'],
      with: { next: { with: { previous: { limit: 3, with: { far: true } } } } },
      count: { children: true },
    }).at(0)?.next?.previous[0]?.far?.f1.toFixed();
    groupBy(large, 't${place}', 'far.f0')[0]?.key?.length;`,
  );
  return `const tables = { ${tables.join('\n')} };
    const large = createStore(tables).getState();
    const annotated: QuerySpec<typeof tables, 't0'> = { where: { 'next.far.f1': 1 }, with: { next: true } };
    query(large, 't0', annotated);
    ${uses.join('\n')}`;
}

function instantiationsFor(source) {
  expect(errorsIn(source)).toEqual([]);
  return service.getProgram().getInstantiationCount();
}

test('a store of 20 tables in cycles, each queried, is quick to check, and 40 cost in proportion', () => {
  const [twenty, forty] = [20, 40].map((count) => instantiationsFor(cyclicStore(count)));
  expect(twenty).toBeLessThan(500_000);
  expect(forty).toBeLessThan(2.5 * twenty);
});
