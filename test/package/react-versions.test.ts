import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { entryPoints } from '../../scripts/entry-points.js';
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
  copyFileSync(join(import.meta.dirname, 'react-app/extras.test.jsx'), join(app, 'extras.test.jsx'));
  const report = await run(app, 'node', 'node_modules/vitest/vitest.mjs', 'run');
  expect(report).toContain(`Test Files  ${suites.length + 1} passed`);

  // The ES modules too, under a resolver as strict as webpack's.
  const marked = entryPoints.filter(({ name }) => /\/(react|devtools)$/.test(name));
  const imports = marked.map(({ name }) => `import '${name}';`).join('');
  await run(app, 'node', '--conditions=module', '--input-type=module', '--eval', imports);
});
