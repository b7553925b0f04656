// @vitest-environment jsdom
import 'fake-indexeddb/auto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { typeErrorsIn } from '../testing/type-check.js';
import { extractExamples, pages } from './examples.js';

const examples = extractExamples(resolve('test/docs/extracted'));

test('every example in the docs compiles', () => {
  expect(examples.length).toBeGreaterThan(20);
  expect(typeErrorsIn(examples.map(({ file }) => file))).toBe('');
});

test.for(examples.filter(({ runs }) => runs))(
  '$name runs and gives what it claims',
  async ({ file, unread }) => {
    expect(unread).toEqual([]);
    document.body.innerHTML = '<div id="root"></div>';
    await import(/* @vite-ignore */ file);
  },
);

test.for(pages)('the links of %s lead somewhere', (page) => {
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([^)\s]+))?\)/g)];
  const broken = links.filter(([, path, anchor]) => {
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});

function anchorsOf(page) {
  const headings = [...readFileSync(page, 'utf8').matchAll(/^#+ (.+)$/gm)];
  return headings.map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );
}
