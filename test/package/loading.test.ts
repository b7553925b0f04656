import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, inject, test } from 'vitest';
import { entryPoints } from '../../scripts/entry-points.js';
import { asTested, createApp, run, scratchApp } from './scratch.js';

const names = entryPoints.map(({ name }) => name);

describe('in an application with every peer', () => {
  let app;
  beforeAll(async () => {
    const peers = asTested('react', 'react-dom', 'solid-js', 'svelte', 'vue', 'yjs');
    app = await createApp(inject('tarball'), ...peers, ...asTested('immer'), 'jest@30');
    cpSync(join(import.meta.dirname, 'node-app'), app, { recursive: true });
  });
  afterAll(() => app && rmSync(app, { recursive: true, force: true }));

  test('every entry point loads by import and by require, and the two share one core', async () => {
    // Node 20 could not require an ES module until 20.19.
    const flags = process.features.require_module ? ['--no-experimental-require-module'] : [];
    expect(await run(app, 'node', ...flags, 'mixed.js', ...names)).toContain('One core');
  });

  test("every entry point loads under Jest's defaults", async () => {
    expect(await run(app, 'node', 'node_modules/jest/bin/jest.js')).toContain(`${names.length + 2} passed`);
  });

  test('it works without the built-ins that Hermes lacks', async () => {
    expect(await run(app, 'node', 'few-built-ins.js')).toBe('Works\n');
  });

  async function bundle(source) {
    const input = join(app, 'main.js');
    writeFileSync(input, source);
    const { output } = await build({
      root: app,
      configFile: false,
      logLevel: 'error',
      define: { 'process.env.NODE_ENV': '"production"' },
      build: { write: false, rolldownOptions: { input, external: ['react'] } },
    });
    return output[0].code;
  }

  const STORE_AND_HOOKS = `import { createStore, table } from 'keyfold';
    import { createHooks } from 'keyfold/react';
    globalThis.kept = { createStore, table, createHooks };`;

  // These stop growth. The budgets, 33 and 43 kB, are lower: the benchmark's size suite reports how far off they are.
  test.for([
    ['the store and hooks', 35_500, STORE_AND_HOOKS],
    [
      'those and the queries',
      49_000,
      `${STORE_AND_HOOKS} import * as all from 'keyfold/query'; kept.all = { ...all };`,
    ],
  ])('%s, with Immer, grow no larger than %i bytes minified and gzipped', async ([, ceiling, source]) => {
    const code = await bundle(source);
    expect(code).toContain('[Immer]');
    expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(ceiling);
  });

  test('a bundle that both imports and requires it has one core', async () => {
    writeFileSync(join(app, 'old.cjs'), `globalThis.required = require('keyfold');`);
    const code = await bundle(`import './old.cjs'; ${STORE_AND_HOOKS}`);
    expect(code.match(/Expected a store from createStore/g)).toHaveLength(1);
  });
});

test.for([
  ['nothing', []],
  ['React 18 without react-dom', ['react@18']],
  ['older frameworks', ['vue@2', 'svelte@4']],
])('installed beside %s, it brings no peer, and the lock file installs', async ([, others]) => {
  const app = await scratchApp(...others, inject('tarball'));
  await run(app, 'npm', 'ci', '--dry-run', '--prefer-offline');
  const manifest = JSON.parse(readFileSync(join(app, 'node_modules/keyfold/package.json'), 'utf8'));
  const peers = readdirSync(join(app, 'node_modules')).filter((name) => name in manifest.peerDependencies);
  expect(peers.sort()).toEqual(others.map((spec) => spec.split('@')[0]).sort());
});

test('keyfold/solid works with Solid 2, and does not subscribe on its server', async () => {
  const app = await scratchApp(inject('tarball'), 'solid-js@2');
  cpSync(join(import.meta.dirname, 'node-app'), app, { recursive: true });
  const inBrowser = await run(app, 'node', '--conditions=browser', '--conditions=development', 'solid.js');
  expect(JSON.parse(inBrowser)).toEqual([['Ada', 'Ann', 'Bo'], 1, 0]);
  expect(JSON.parse(await run(app, 'node', 'solid.js', 'server'))).toEqual([['Ada'], 0, 0]);
});
