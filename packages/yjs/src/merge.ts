import type { UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../serialize/src/codec.js';
import type { Position } from './positions.js';
import type { EntityRecord, FieldRecord, WholeRecord } from './records.js';

type Fields = Record<string, unknown>;

/** An entity as the document has it, before any schema or constraint is applied. */
export interface Merged {
  readonly entity: UnknownEntity;
  readonly position: Position;
}

/**
 * The entity that one id's records add up to, if any. The order of the records does not matter, so every
 * replica gets the same answer. O(size of the entity + its edited fields).
 *
 * Edits are records of their own, laid over the whole entity. Were they written into it, a second replica that
 * starts with the same data would compete with them, and win half the time.
 */
export function mergeRecords(records: readonly EntityRecord[]): Merged | undefined {
  const wholes = livingWholes(records).sort((a, b) => a.tag - b.tag);
  const winner = wholes.at(-1);
  if (!winner) return undefined;

  const base =
    wholes.length === 1
      ? winner.entity
      : Object.fromEntries(wholes.flatMap(({ entity }) => Object.entries(entity)));
  const edits = records.filter((record) => record.kind === 'field');
  const { position } = records.find((record) => record.kind === 'move') ?? winner;
  return { entity: edits.length === 0 ? base : applyEdits(base, edits), position };
}

/** A seed counts only until some replica adds or removes its id. */
function livingWholes(records: readonly EntityRecord[]): WholeRecord[] {
  const kind = records.some((record) => record.kind === 'add' || record.kind === 'removed') ? 'add' : 'seed';
  return records.filter((record): record is WholeRecord => record.kind === kind);
}

function applyEdits(base: UnknownEntity, edits: FieldRecord[]): UnknownEntity {
  // Records share their values with the store, so each object is copied before its first edit.
  const copies = new Set<unknown>();
  function own(object: Fields): Fields {
    if (copies.has(object)) return object;
    const copy = Object.getPrototypeOf(object) ? { ...object } : Object.assign(Object.create(null), object);
    copies.add(copy);
    return copy;
  }

  function apply(object: Fields, { path, content }: FieldRecord): void {
    for (const field of path.slice(0, -1)) {
      const child = Object.hasOwn(object, field) ? object[field] : undefined;
      // Another replica deleted or replaced the object that this edit was made in.
      if (!isPlainObject(child)) return;
      object = setField(object, field, own(child));
    }
    if (content.length === 0) delete object[path.at(-1)!];
    else setField(object, path.at(-1)!, content[0]);
  }

  const entity = own(base);
  for (const edit of edits.sort(outermostFirst)) apply(entity, edit);
  return entity;
}

/** Ties go by name, so that even the order of an entity's fields does not depend on the order of delivery. */
function outermostFirst(a: FieldRecord, b: FieldRecord): number {
  const [first, second] = [a.path.at(-1)!, b.path.at(-1)!];
  return a.path.length - b.path.length || (first < second ? -1 : first > second ? 1 : 0);
}

/** Unlike assignment, this treats `__proto__` as an ordinary field. */
function setField<Value>(object: Fields, field: string, value: Value): Value {
  Object.defineProperty(object, field, { value, writable: true, enumerable: true, configurable: true });
  return value;
}
