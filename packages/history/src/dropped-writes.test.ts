import { expect, test } from 'vitest';
import { stillBeneath } from './dropped-writes.js';

const part = (serial, firstWrite = serial) => ({ moment: { serial, writes: [{ serial: firstWrite }] } });

test('a refused write is kept only for a step that was made on top of it, or that an undo may bring back', () => {
  const dropped = [{ ...part(3), until: 6 }];
  expect(stillBeneath(dropped, [part(2), part(6)])).toEqual([]);
  expect(stillBeneath(dropped, [part(5)])).toEqual(dropped);
  expect(stillBeneath(dropped, [part(9, 5)])).toEqual(dropped);
});
