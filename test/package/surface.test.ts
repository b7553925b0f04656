import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, inject, test } from 'vitest';
import { entryPoints } from '../../scripts/entry-points.js';
import { root } from '../testing/type-check.js';
import { readPublicApi } from './public-api.js';
import { run } from './scratch.js';

test('the public API is the one on record, with every export documented and no any', async () => {
  const { report, undocumented, anyCount } = readPublicApi();
  expect([undocumented, anyCount]).toEqual([[], 0]);
  // After an addition, record it with `npm run test:package -- surface --update`. A removal is a break.
  await expect(report).toMatchFileSnapshot('api-report.txt');
});

test('publint finds nothing', async () => {
  expect(await run(root, 'npx', 'publint', 'run', inject('tarball'), '--strict')).toContain('All good');
});

test('are-the-types-wrong finds nothing, under any module resolution', async () => {
  expect(await run(root, 'npx', 'attw', inject('tarball'))).toContain('No problems found');
});

test.for(entryPoints)(
  '$name is marked for the client, in each build, only if it uses React',
  ({ name, files }) => {
    const directive = /^("use strict";\n)?['"]use client/;
    for (const file of Object.values(files)) {
      expect(directive.test(readFileSync(join(root, file), 'utf8')), file).toBe(
        /\/(react|devtools)$/.test(name),
      );
    }
  },
);
