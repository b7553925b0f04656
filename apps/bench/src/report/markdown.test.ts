import { expect, test } from 'vitest';
import { replaceGenerated } from './markdown.js';

test('only the generated part of a page is replaced, and its text stays text', () => {
  const page = 'Before\n<!-- generated -->\nold\n<!-- /generated -->\nAfter';
  expect(replaceGenerated(page, 'new $&')).toBe(
    'Before\n<!-- generated -->\n\nnew $&\n\n<!-- /generated -->\nAfter',
  );
});

test('a page without both markers is refused', () => {
  expect(() => replaceGenerated('<!-- generated -->\nprose', 'new')).toThrow('The page needs');
});
