import type { SlotMap } from './slot-map.js';

/**
 * A flat copy of one version of a map, which it lends to that version. In a large map each level of the
 * vector is a cache miss, so this about halves a read. Every other version reads its vector as before.
 */
export class Mirror<K, V> {
  readonly #values: (V | undefined)[] = [];
  #version: SlotMap<K, V> | undefined;

  /** Moves on to a version that will never be written again. Costs its difference from the last. */
  follow(next: SlotMap<K, V>): void {
    const last = this.#version;
    if (next === last) return;
    const values = this.#values;
    // Two mirrors may have shown one version, and the other's copy is still true of it.
    if (last?.flatValues === values) last.flatValues = undefined;

    next.diff(last, (slot) => {
      // A gap would turn the array into a dictionary.
      while (values.length < slot) values.push(undefined);
      values[slot] = next.valueAt(slot);
    });
    if (next.size === 0) values.length = 0;
    next.flatValues = values;
    this.#version = next;
  }
}
