import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { root } from '../testing/type-check.js';
import { asTested, run, scratchApp } from './scratch.js';

const testingLibrary = asTested('@testing-library/react', '@testing-library/dom');

test.for([
  [17, ['@testing-library/react@12'], ['hooks']],
  [18, testingLibrary, ['hooks', 'concurrent']],
  [19, testingLibrary, ['hooks', 'concurrent']],
])('the packed hooks pass their tests on React %i', async ([version, tools, suites]) => {
  const react = [`react@${version}`, `react-dom@${version}`];
  const app = await scratchApp(inject('tarball'), ...react, ...tools, ...asTested('vitest', 'jsdom'));
  for (const suite of suites) {
    copyFileSync(join(root, `packages/react/src/${suite}.test.tsx`), join(app, `${suite}.test.tsx`));
  }
  const report = await run(app, 'node', 'node_modules/vitest/vitest.mjs', 'run');
  expect(report).toContain(`Test Files  ${suites.length} passed`);
});
