import type { UnknownEntity } from 'keyfold/extend';
import { isPlainObject } from '../../ledger/src/index.js';
import { ABSENT, fieldOf, withFields } from './fields.js';
import { overlap, strongest, type Life } from './lives.js';
import type { DefaultRecord, FieldRecord, PathRecord } from './records.js';

/** A record, and its key in the table's map. */
interface Filed {
  readonly key: string;
  readonly record: PathRecord;
}

/** Looking through this many fields is quicker than keeping a list of some. */
const FEW = 8;

/**
 * One entity's records about fields, by path. A deleted field keeps its record, which must beat a stale seed or row
 * whenever that arrives. But reading visits only fields that have a value, so a dictionary's old keys cost nothing.
 */
export class EditTree {
  /** The records for exactly this path. There are several if lives compete. */
  #filed: readonly Filed[] = [];
  #children: Map<string, EditTree> | undefined;
  /** The children that have a record other than a deletion, once there are more than a few children. */
  #giving: Set<string> | undefined;

  get isEmpty(): boolean {
    return this.#filed.length === 0 && !this.#children?.size;
  }

  /** Whether it has a record of one of these kinds for exactly this path. */
  has(...kinds: PathRecord['kind'][]): boolean {
    return this.#filed.some(({ record }) => kinds.includes(record.kind));
  }

  /** The fields that have records, or have some beneath them. */
  names(): string[] {
    return [...(this.#children?.keys() ?? [])];
  }

  /** Puts a record under a key at `path`, or takes away the one that is there. O(length of the path). */
  note(key: string, path: readonly string[], record: PathRecord | undefined): void {
    const trail: EditTree[] = [this];
    for (const name of path) trail.push(trail.at(-1)!.#child(name));
    const [parent, node] = [trail.at(-2)!, trail.at(-1)!];
    node.#filed = node.#filed.filter((filed) => filed.key !== key).concat(record ? { key, record } : []);

    if (node.#gives) parent.#giving?.add(path.at(-1)!);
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
      for (const { key, record } of node.#filed) if (!test || test(record)) keys.push(key);
      for (const child of node.#children?.values() ?? []) nodes.push(child);
    }
    return keys;
  }

  /** `object` with the edits made to the lives in `lasting`. O(the fields that it and the result have). */
  layOver(object: UnknownEntity, lasting: readonly Life[]): UnknownEntity {
    const children = this.#children;
    if (!children?.size) return object;
    const edited = this.#giving && [
      ...Object.keys(object).filter((name) => children.has(name)),
      ...this.#giving,
    ];
    // Sorted, so that even the order of an entity's fields does not depend on the order of delivery.
    const names = [...(edited ? new Set(edited) : children.keys())].sort();
    return withFields(
      object,
      names.map((name) => [name, children.get(name)!.#valueOver(fieldOf(object, name), lasting)]),
    );
  }

  get #gives(): boolean {
    return this.#filed.some(({ record }) => record.kind === 'default' || record.content.length > 0);
  }

  #child(name: string): EditTree {
    const children = (this.#children ??= new Map<string, EditTree>());
    let child = children.get(name);
    if (!child) children.set(name, (child = new EditTree()));
    if (children.size > FEW)
      this.#giving ??= new Set(this.names().filter((one) => children.get(one)!.#gives));
    return child;
  }

  #valueOver(value: unknown, lasting: readonly Life[]): unknown {
    const edits: FieldRecord[] = [];
    const defaults: DefaultRecord[] = [];
    for (const { record } of this.#filed) {
      if (record.kind === 'field') edits.push(record);
      else if (overlap(record.lives, lasting)) defaults.push(record);
    }
    const edit = strongest(edits, lasting);
    if (edit) value = edit.content.length === 0 ? ABSENT : edit.content[0];
    if (!this.#children?.size) return value;
    if (value === ABSENT || value === undefined) {
      for (const record of defaults.sort((a, b) => a.tag - b.tag)) value = union(value, record.value);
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
