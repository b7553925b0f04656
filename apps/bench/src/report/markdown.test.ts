import { expect, test } from 'vitest';
import { withSection } from './markdown.js';

const order = ['a', 'b', 'c'];
const pageOf = (sections) =>
  `# Title\n${Object.entries(sections)
    .map(([name, text]) => `\n<!-- suite: ${name} -->\n\n${text}\n`)
    .join('')}`;

test('only the section of the suite that ran is renewed, and its text stays text', () => {
  const page = withSection(pageOf({ a: 'old a', b: 'old b', c: 'old c' }), order, 'b', 'new $&');
  expect(page).toBe(pageOf({ a: 'old a', b: 'new $&', c: 'old c' }));
});

test('a new section takes its place in the order, and that of a suite which has gone is dropped', () => {
  const page = withSection(pageOf({ gone: 'old', c: 'old c' }), order, 'a', 'new a');
  expect(page).toBe(pageOf({ a: 'new a', c: 'old c' }));
});
