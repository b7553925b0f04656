import type { UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../serialize/src/codec.js';
import { ABSENT, fieldOf, withFields } from './fields.js';
import { overlap, strongest, type Life } from './lives.js';
import type { DefaultRecord, FieldRecord, PathRecord } from './records.js';

/**
 * One entity's records about fields, by path. A deleted field keeps its record, which must beat a stale seed or row
 * whenever that arrives. But reading visits only fields that have a value, so a dictionary's old keys cost nothing.
 */
export class EditTree {
  /** The records for exactly this path, by key. There are several if lives compete. */
  readonly records = new Map<string, PathRecord>();
  #children: Map<string, EditTree> | undefined;
  /** The children that have a record other than a deletion. */
  #giving: Set<string> | undefined;

  get isEmpty(): boolean {
    return this.records.size === 0 && !this.#children?.size;
  }

  /** The fields that have records, or have some beneath them. */
  names(): string[] {
    return [...(this.#children?.keys() ?? [])];
  }

  /** Puts a record under a key at `path`, or takes away the one that is there. O(length of the path). */
  note(key: string, path: readonly string[], record: PathRecord | undefined): void {
    const trail: EditTree[] = [this];
    for (const name of path) {
      const children = (trail.at(-1)!.#children ??= new Map());
      if (!children.has(name)) children.set(name, new EditTree());
      trail.push(children.get(name)!);
    }
    const [parent, node] = trail.slice(-2) as [EditTree, EditTree];
    if (record) node.records.set(key, record);
    else node.records.delete(key);

    const gives = [...node.records.values()].some((one) => one.kind === 'default' || one.content.length > 0);
    if (gives) (parent.#giving ??= new Set()).add(path.at(-1)!);
    else parent.#giving?.delete(path.at(-1)!);
    for (let depth = path.length; depth > 0 && trail[depth]!.isEmpty; depth--) {
      trail[depth - 1]!.#children!.delete(path[depth - 1]!);
    }
  }

  /** The part of the tree at a path, if it has any records. */
  at(path: readonly string[]): EditTree | undefined {
    return path.reduce<EditTree | undefined>((node, name) => node && node.#children?.get(name), this);
  }

  /** The keys of the records here and beneath that pass. A remote path can be too long to recurse into. */
  keys(test?: (record: PathRecord) => boolean): string[] {
    const keys: string[] = [];
    for (const nodes: EditTree[] = [this]; nodes.length > 0;) {
      const node = nodes.pop()!;
      for (const [key, record] of node.records) if (!test || test(record)) keys.push(key);
      for (const child of node.#children?.values() ?? []) nodes.push(child);
    }
    return keys;
  }

  /** `object` with the edits made to the lives in `lasting`. O(the fields that it and the result have). */
  layOver(object: UnknownEntity, lasting: readonly Life[]): UnknownEntity {
    const children = this.#children;
    if (!children?.size) return object;
    // Sorted, so that even the order of an entity's fields does not depend on the order of delivery.
    const added = [...(this.#giving ?? [])].filter((name) => !Object.hasOwn(object, name)).sort();
    const edited = Object.keys(object).filter((name) => children.has(name));
    return withFields(
      object,
      [...edited, ...added].map((name) => [
        name,
        children.get(name)!.#valueOver(fieldOf(object, name), lasting),
      ]),
    );
  }

  #valueOver(value: unknown, lasting: readonly Life[]): unknown {
    const records = [...this.records.values()];
    const edit = strongest(
      records.filter((record): record is FieldRecord => record.kind === 'field'),
      lasting,
    );
    if (edit) value = edit.content.length === 0 ? ABSENT : edit.content[0];
    if (value === ABSENT || value === undefined) {
      value = records
        .filter(
          (record): record is DefaultRecord => record.kind === 'default' && overlap(record.lives, lasting),
        )
        .sort((a, b) => a.tag - b.tag)
        .reduce<unknown>((filled, record) => union(filled, record.value), value);
    }
    // Edits beneath anything else were made in an object that another device has deleted or replaced.
    return isPlainObject(value) ? this.layOver(value, lasting) : value;
  }
}

/** Two releases can have different defaults for one object, and each needs all the fields of its own. */
function union(under: unknown, over: unknown): unknown {
  if (!isPlainObject(under) || !isPlainObject(over)) return over;
  return withFields(
    under,
    Object.keys(over).map((name) => [name, union(fieldOf(under, name), over[name])]),
  );
}
