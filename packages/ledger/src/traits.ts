import { deepEqual, type TableInfo } from 'keyfold/extend';
import { isPlainObject } from './merge.js';
import { Offcuts } from './offcuts.js';
import type { Copy, Entry } from './types.js';
import { carryUnknown, Parts, withUnknown } from './unknown-fields.js';

/** An entity with all that is known of it. */
export interface Kept {
  /** The entity, with the fields that its schema strips. */
  readonly value: unknown;
  readonly copy?: Copy | undefined;
}

/**
 * What is known of entities beyond what the store shows. It is filed under the entity itself, not its id, so it
 * comes back with an entity that an undo or a restore puts back, and needs no clearing away.
 */
export class Traits {
  /** Whether any entity has had any. */
  isUsed = false;
  readonly #kept = new WeakMap<object, Kept>();
  readonly #parts = new Parts();
  readonly #offcuts = new WeakMap<object, Offcuts>();

  of(entity: unknown): Kept {
    return this.#kept.get(entity as object) ?? { value: entity };
  }

  /** Whether an entity has unknown fields, or had some in a part that may yet be put back. */
  hasUnknown(entity: unknown): boolean {
    return this.of(entity).value !== entity || this.#offcuts.has(entity as object);
  }

  /** Whether `take` would make a difference. */
  differFrom(entity: unknown, { value, copy }: Entry): boolean {
    return copy !== undefined || this.#kept.has(entity as object) || withUnknown(entity, value) !== entity;
  }

  /** Takes a source's word on an entity that was made from its entry. */
  take(entity: unknown, { value, copy }: Entry): void {
    this.set(entity, { value: withUnknown(entity, value), copy });
  }

  /** Hands on to a new version of an entity what the old one had. */
  inherit(table: TableInfo, before: unknown, after: unknown): void {
    if (before === after) return;
    const { value, copy } = this.of(before);
    this.#parts.note(before, value);
    const offcuts = this.#offcuts.get(before as object) ?? new Offcuts();
    const whole = this.#parts.restore(carryUnknown(before, after, value, offcuts));
    this.set(after, { value: harmless(table, after, whole), copy });
    if (!offcuts.isEmpty && isPlainObject(after)) this.#offcuts.set(after, offcuts);
  }

  /** Hands on what no source knows of an entity, to a version that came from one. */
  succeed(before: unknown, after: unknown): void {
    const offcuts = this.#offcuts.get(before as object);
    // The store keeps its object when another entity arrives that looks the same.
    if (!offcuts) this.#offcuts.delete(after as object);
    else if (isPlainObject(after)) this.#offcuts.set(after, offcuts);
  }

  /** `inherit` from a value that the schema may have refused, so that its unknown fields were never told apart. */
  salvage(table: TableInfo, before: unknown, after: unknown): void {
    const { value } = this.of(before);
    if (value !== before || !isPlainObject(before)) return this.inherit(table, before, after);
    const both = { ...before, ...(after as object) };
    const known = attempt(() => table.admit(both)) ?? both;
    const whole = carryUnknown(known, after, withUnknown(known, both), new Offcuts());
    this.set(after, { value: harmless(table, after, whole) });
  }

  set(entity: unknown, kept: Kept): void {
    if (!isPlainObject(entity)) return;
    if (kept.value === entity && !kept.copy) return void this.#kept.delete(entity);
    this.#kept.set(entity, kept);
    this.isUsed = true;
  }
}

/** A schema may read a field that it strips, such as an old name of another. Kept, that would undo the edit. */
function harmless(table: TableInfo, entity: unknown, whole: unknown): unknown {
  if (whole === entity) return entity;
  const [alone, together] = [entity, whole].map((value) => attempt(() => table.admit(value)));
  return !alone || deepEqual(alone, together) ? whole : entity;
}

/** What `run` gives, or nothing if it throws. */
export function attempt<Result>(run: () => Result): Result | undefined {
  try {
    return run();
  } catch {
    return undefined;
  }
}
