import { deepEqual } from 'keyfold/extend';
import { markOf } from './align.js';
import { isPlainObject } from './merge.js';

interface Offcut {
  readonly path: string;
  readonly known: unknown;
  readonly whole: unknown;
}

/**
 * The objects with unknown fields that edits have taken out of one entity. A schema copies what is put back, and
 * patches may rebuild it field by field, so one is known again by its content and by the fields that lead to it.
 */
export class Offcuts {
  /** Of those that look alike, the last is the next to return. */
  readonly #byMark = new Map<unknown, Offcut[]>();

  get isEmpty(): boolean {
    return this.#byMark.size === 0;
  }

  keep(path: string, known: unknown, whole: unknown): void {
    if (Object.is(known, whole)) return;
    if (Array.isArray(known) && Array.isArray(whole)) {
      for (let at = known.length - 1; at >= 0; at--) this.keep(path, known[at], whole[at]);
    } else if (isPlainObject(known) && !deepEqual(known, whole)) {
      const mark = markOf(known);
      const alike = this.#byMark.get(mark) ?? [];
      alike.push({ path, known, whole });
      this.#byMark.set(mark, alike);
    }
  }

  /** A value that an edit has put in, with the unknown fields that it had when it was taken out. */
  claim(path: string, value: unknown): unknown {
    if (this.isEmpty) return value;
    if (Array.isArray(value)) {
      const whole = value.map((element) => this.claim(path, element));
      return whole.some((element, at) => element !== value[at]) ? whole : value;
    }
    if (!isPlainObject(value)) return value;
    const mark = markOf(value);
    const alike = this.#byMark.get(mark) ?? [];
    const at = alike.map((one) => one.path === path && deepEqual(one.known, value)).lastIndexOf(true);
    if (at < 0) return value;
    if (alike.length === 1) this.#byMark.delete(mark);
    return alike.splice(at, 1)[0]!.whole;
  }
}
