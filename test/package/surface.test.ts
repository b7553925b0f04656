import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, inject, test } from 'vitest';
import { root } from '../testing/type-check.js';
import { readPublicApi } from './public-api.js';
import { asTested, run, scratchApp } from './scratch.js';

test('the public API is the one on record, with every export documented and no any', async () => {
  const { report, undocumented, anyCount } = readPublicApi();
  expect([undocumented, anyCount]).toEqual([[], 0]);
  // After an addition, record it with `npm run test:package -- surface --update`. A removal is a break.
  await expect(report).toMatchFileSnapshot('api-report.txt');
});

test('publint and are-the-types-wrong find nothing', async () => {
  expect(await run(root, 'npx', 'publint', 'run', inject('tarball'), '--strict')).toContain('All good');
  expect(await run(root, 'npx', 'attw', inject('tarball'), '--profile', 'esm-only')).toContain(
    'keyfold/react',
  );
});

test('the entry points that use React, and no others, are marked for the client', () => {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const marked = Object.keys(exports).filter((subpath) =>
    /^['"]use client/.test(readFileSync(join(root, exports[subpath]), 'utf8')),
  );
  expect(marked).toEqual(['./react', './cache/react', './history/react', './devtools']);
});

async function measureBundle() {
  const app = await scratchApp(inject('tarball'), ...asTested('vite', 'immer', 'use-sync-external-store'));
  const source = `import { createStore, table } from 'keyfold';
    import { createHooks } from 'keyfold/react';
    globalThis.kept = { createStore, table, createHooks };`;
  const config = {
    build: {
      rolldownOptions: { input: 'main.js', external: ['react'], output: { entryFileNames: 'main.js' } },
    },
  };
  writeFileSync(join(app, 'main.js'), source);
  writeFileSync(join(app, 'vite.config.js'), `export default ${JSON.stringify(config)};`);
  await run(app, 'npx', 'vite', 'build');

  const bundle = readFileSync(join(app, 'dist/main.js'));
  expect(String(bundle)).toContain('[Immer]');
  return gzipSync(bundle).length;
}

describe('createStore, table and createHooks, with Immer, minified and gzipped', () => {
  let measuring;
  const bundleSize = () => (measuring ??= measureBundle());

  // The target is not met (see docs/performance.md). Once it is, drop `fails` and the ceiling below.
  test.fails('are at most 22 kB', async () => {
    expect(await bundleSize()).toBeLessThanOrEqual(22_000);
  });

  test('stay under 31 kB meanwhile', async () => {
    expect(await bundleSize()).toBeLessThan(31_000);
  });
});
