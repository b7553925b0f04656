import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { entryPoints } from '../../scripts/entry-points.js';
import { root } from '../testing/type-check.js';
import { asTested, run, scratchApp } from './scratch.js';

const count = (length) => Array.from({ length }, (_, place) => place);

/** 30 tables of 10 indexes, each read, written and used in a hook. */
function largeStore() {
  const tables = count(30).map((t) => {
    const fields = count(10).map((f) => `f${t}_${f}: ${f % 2 ? 'number' : 'string'};`);
    const indexes = count(10).map((f) => {
      const key = [`'f${t}_${f}'`, `['f${t}_${f}', 'id']`, `(entity) => entity.f${t}_${f}`][f % 3];
      return `.${f % 4 ? 'index' : 'unique'}('i${f}', { key: ${key}, sorted: true, orderBy: '-f${t}_1' })`;
    });
    return `t${t}: table<{ id: string; ${fields.join(' ')} }>()${indexes.join('')},`;
  });
  const uses = count(30).map(
    (t) => `store.getState().t${t}.by.i9.range({ gt: 1 }).stats('f${t}_1');
      store.transact((tx) => tx.t${t}.update('a', (entity) => entity.f${t}_1++));
      hooks.useIndex('t${t}', 'i1', [1, 'a']);`,
  );
  return `import { createStore, table } from 'keyfold';
    import { createHistory } from 'keyfold/history';
    import { createHooks } from 'keyfold/react';
    const store = createStore({ ${tables.join('\n')} });
    const hooks = createHooks(store);
    createHistory(store);
    ${uses.join('\n')}`;
}

const COMMONJS = `import { createStore, table } from 'keyfold';
export const store = createStore({ users: table<{ id: number; email: string }>().unique('email') });
// @ts-expect-error: no such index
store.getState().users.by.name;`;

const USES_COMMONJS = `import { query } from 'keyfold/query';
import { useSelector } from 'keyfold/vue';
import { store } from './old.cjs';
export const email: string | undefined = useSelector(store, (state) => query(state, 'users').at(0)?.email).value;`;

const MISTAKES = `import { table } from 'keyfold';
import { store } from './types/users.js';
store.getState().users.by.emial;
store.getState().users.by.team.get('7');
store.getState().users.by.team.range({});
store.actions.reward('u1', '5');
table<{ id: string; email: string }>().unique('emial');
`;

test.for(['5.4', '6', '7'])('the published types work under TypeScript %s', async (version) => {
  const others = asTested('@types/react', 'zod', 'valibot', 'yjs', 'vue', 'solid-js');
  const app = await scratchApp(inject('tarball'), `typescript@${version}`, ...others);
  cpSync(join(root, 'test/types'), join(app, 'types'), { recursive: true });

  function compile(files, source, options = {}) {
    writeFileSync(join(app, 'main.ts'), source);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      target: 'es2022',
      module: 'nodenext',
      types: [],
      ...options,
    };
    writeFileSync(
      join(app, 'tsconfig.json'),
      JSON.stringify({ compilerOptions, include: ['main.ts', ...files] }),
    );
    return run(app, 'npx', 'tsc', '--pretty', 'false', '--extendedDiagnostics');
  }

  async function errorsIn(source, options) {
    const output = await compile([], source, options).catch((error) => error.message);
    expect(output).toContain('Instantiations:');
    return output.split('\n').filter((line) => line.includes('error TS'));
  }

  // Our own declarations are checked in full. Those of lib0, which Yjs brings, need TypeScript 5.7.
  const everything = entryPoints
    .map(({ name }, place) => `export * as entry${place} from '${name}';`)
    .join('\n');
  const isExcused = (line) => version === '5.4' && line.startsWith('node_modules/lib0/');
  expect((await errorsIn(everything)).filter((line) => !isExcused(line)).join('\n')).toBe('');
  await compile(['types/*.test-d.ts'], '', { skipLibCheck: true });

  // A CommonJS file gets types too, and its store suits an ES module.
  writeFileSync(join(app, 'old.cts'), `${everything}\n${COMMONJS}`);
  await compile([], USES_COMMONJS, { skipLibCheck: true });

  // An application that emits declarations can name the types of what it exports.
  const exported = `import { store } from './types/users.js'; import { createHooks } from 'keyfold/react';
    export const hooks = createHooks(store); export const { useIndex, useIds, useEntity } = hooks;
    export const { users } = store.tables; export const { by } = store.getState().users;`;
  await compile([], exported, {
    skipLibCheck: true,
    noEmit: false,
    declaration: true,
    outDir: 'out',
    rootDir: '.',
  });

  const statistics = await compile([], largeStore(), { skipLibCheck: true });
  expect(Number(/Instantiations:\s+(\d+)/.exec(statistics)[1])).toBeLessThan(500_000);

  const errors = await errorsIn(MISTAKES, { skipLibCheck: true });
  expect(errors).toEqual([
    expect.stringMatching(/Property 'emial' does not exist.*Did you mean 'email'/),
    expect.stringMatching(/is not assignable to parameter of type 'number'/),
    expect.stringMatching(/Property 'range' does not exist on type 'Index</),
    expect.stringMatching(/'string' is not assignable to parameter of type 'number'/),
    expect.stringMatching(/'"emial"' is not assignable to parameter of type/),
  ]);
  expect(Math.max(...errors.map((line) => line.length))).toBeLessThan(500);
});
