import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ignoreAccents, ignoreCase } from '../index.js';

test.for([
  ['ADA@Example.org', 'ada@example.org', 'ada@example.org'],
  ['ZÜRICH', 'zürich', 'zurich'],
  ['Zu\u0308rich', 'zürich', 'zurich'],
  ['Łódź', 'łódź', 'lodz'],
  ['Đà Nẵng', 'đà nẵng', 'da nang'],
  ['ΟΔΌΣ', 'οδόσ', 'οδοσ'],
  ['οδός', 'οδόσ', 'οδοσ'],
  ['İzmir', 'i\u0307zmir', 'izmir'],
  ['', '', ''],
])('%s is %s ignoring case, and %s ignoring accents', ([text, caseless, plain]) => {
  expect([ignoreCase(text!), ignoreAccents(text!)]).toEqual([caseless, plain]);
});

test.for(['किताब', 'がぎ', '서울', 'เชียงใหม่'])('the marks of %s are not accents, and stay', (text) => {
  expect(ignoreAccents(text)).toBe(text);
});

test.for([ignoreCase, ignoreAccents])(
  'composition never matters, and a second pass changes nothing (%#)',
  (fold) => {
    const tricky = fc.constantFrom(...'AaIİıΣσςẞßǅÅÅǾᾼᾳΐΩ\u0301\u0307\u0323\u0345\u0338=≠\u3099か');
    fc.assert(
      fc.property(fc.oneof(fc.string({ unit: tricky }), fc.string({ unit: 'grapheme' })), (text) => {
        const folded = fold(text);
        expect([fold(folded), fold(text.normalize('NFD')), fold(text.normalize('NFC'))]).toEqual(
          Array(3).fill(folded),
        );
      }),
      { seed: 1, numRuns: 1_000 },
    );
  },
);
