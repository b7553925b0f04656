import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, typeErrorsIn } from '../testing/type-check.js';

function filesIn(folder, pattern) {
  const names = readdirSync(join(root, folder), { recursive: true });
  return names.filter((name) => pattern.test(name)).map((name) => join(root, folder, name));
}

test('what should compile does, and each mistake is a compile error', () => {
  const files = [...filesIn('test/types', /(?<!\.test)\.ts$/), ...filesIn('packages', /\.test-d\.tsx?$/)];
  expect(files.length).toBeGreaterThan(4);
  expect(typeErrorsIn(files)).toBe('');
});
