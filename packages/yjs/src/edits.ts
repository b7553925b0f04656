import { deepEqual, type UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../ledger/src/index.js';
import { ABSENT, fieldOf, hashText } from './fields.js';
import type { Life } from './lives.js';
import type { PathRecord } from './records.js';

/**
 * The records that take `before` to `after`. Plain objects are edited field by field. Anything else is replaced
 * whole, since two replicas' edits to the positions of one array would not add up to either's intent.
 *
 * `shared` is the entity as the document has it. Where it lacks an object that the schema filled in, that object
 * is sent as a default, so that only the fields that were edited in it can beat another device's. So is one that
 * it has but `mayLose`, since an edit counts only inside an object.
 */
export function editsBetween(
  before: UnknownEntity,
  after: UnknownEntity,
  shared: UnknownEntity,
  lives: readonly Life[],
  mayLose?: (path: readonly string[]) => boolean,
): PathRecord[] {
  const records: PathRecord[] = [];

  function compare(parent: string[], from: UnknownEntity, to: UnknownEntity, base: UnknownEntity): void {
    for (const name of Object.keys(from)) {
      if (!Object.hasOwn(to, name))
        records.push({ kind: 'field', lives, path: [...parent, name], content: [] });
    }
    for (const name of Object.keys(to)) {
      const [old, value] = [fieldOf(from, name), to[name]];
      if (deepEqual(old, value)) continue;
      const [path, inBase] = [[...parent, name], fieldOf(base, name)];
      const isFilledIn = inBase === ABSENT || inBase === undefined;
      if (isPlainObject(old) && isPlainObject(value) && (isFilledIn || isPlainObject(inBase))) {
        if (isFilledIn || mayLose?.(path))
          records.push({ kind: 'default', lives, tag: tagOfShape(old), path, value: old });
        compare(path, old, value, isPlainObject(inBase) ? inBase : old);
      } else {
        records.push({ kind: 'field', lives, path, content: [value] });
      }
    }
  }

  compare([], before, after, shared);
  return records;
}

/** A hash of the names in an object, at every depth. */
function tagOfShape(object: UnknownEntity): number {
  const shapeOf = (value: unknown): unknown =>
    isPlainObject(value) && Object.keys(value).map((name) => [name, shapeOf(value[name])]);
  return hashText(JSON.stringify(shapeOf(object)));
}
