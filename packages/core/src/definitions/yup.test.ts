import { createStore, table } from 'keyfold';
import { expect, test } from 'vitest';
import { number, object, string } from 'yup';
import { refused } from '../../../../test/testing/errors.js';

const schema = object({ id: number().required(), text: string().trim().required() });

test('a Yup schema is refused as async, and validating first works, as the guide says', () => {
  const input = { id: 1, text: ' Buy milk ' };
  const { checked, plain } = createStore({ checked: table(schema), plain: table() }).tables;
  refused('misuse', () => checked.add(input));
  expect(plain.add(schema.validateSync(input))).toEqual({ id: 1, text: 'Buy milk' });
});
