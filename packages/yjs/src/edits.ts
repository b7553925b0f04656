import { deepEqual, type UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../serialize/src/codec.js';
import type { FieldRecord } from './records.js';

/**
 * The field records that take `before` to `after`. Plain objects are edited field by field. Anything else is
 * replaced whole, since two replicas' edits to the positions of one array would not add up to either's intent.
 *
 * `shared` is the entity as the document has it. It differs from `before` where the schema fills in defaults,
 * and an object that the document lacks has no fields to edit, so it is sent whole.
 */
export function editsBetween(
  before: UnknownEntity,
  after: UnknownEntity,
  shared: UnknownEntity,
): FieldRecord[] {
  const edits: FieldRecord[] = [];

  function compare(
    path: readonly string[],
    from: UnknownEntity,
    to: UnknownEntity,
    base: UnknownEntity,
  ): void {
    for (const field of Object.keys(from)) {
      if (!Object.hasOwn(to, field)) edits.push({ kind: 'field', path: [...path, field], content: [] });
    }
    for (const field of Object.keys(to)) {
      const [old, value, inBase] = [from, to, base].map((object) => ownField(object, field));
      if (Object.hasOwn(from, field) && deepEqual(old, value)) continue;
      if (isPlainObject(old) && isPlainObject(value) && isPlainObject(inBase)) {
        compare([...path, field], old, value, inBase);
      } else {
        edits.push({ kind: 'field', path: [...path, field], content: [value] });
      }
    }
  }

  compare([], before, after, shared);
  return edits;
}

function ownField(object: UnknownEntity, field: string): unknown {
  return Object.hasOwn(object, field) ? object[field] : undefined;
}
