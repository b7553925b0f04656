import { deepEqual } from 'keyfold/extend';
import { isPlainObject, member } from '../literals/format.js';

/** How many differences are listed for one entity. */
export const MAX_DIFFERENCES = 200;

/** Stands for a field or element that is not there, which is not the same as `undefined`. */
export const ABSENT = /* @__PURE__ */ Symbol('absent');

/** One value that differs. */
export interface Difference {
  /** As code, such as `address.lines[0]`. */
  readonly path: string;
  readonly before: unknown;
  readonly after: unknown;
}

function childOf(parent: object, name: string): unknown {
  return Object.hasOwn(parent, name) ? (parent as Record<string, unknown>)[name] : ABSENT;
}

/**
 * The values that differ between two versions of an entity, as deep as objects and arrays go. A missing
 * version has no fields. Parts that the versions share are skipped at no cost.
 */
export function diffEntity(oldEntity: object | undefined, newEntity: object | undefined): Difference[] {
  const found: Difference[] = [];

  function visit(path: string, before: unknown, after: unknown): void {
    if (Object.is(before, after)) return;
    const areArrays = Array.isArray(before) && Array.isArray(after);
    if (areArrays || (isPlainObject(before) && isPlainObject(after))) {
      for (const name of new Set([...Object.keys(before), ...Object.keys(after)])) {
        if (found.length === MAX_DIFFERENCES) return;
        visit(path + (areArrays ? `[${name}]` : member(name)), childOf(before, name), childOf(after, name));
      }
    } else if (!deepEqual(before, after)) {
      found.push({ path: path.replace(/^\./, ''), before, after });
    }
  }

  visit('', oldEntity ?? {}, newEntity ?? {});
  return found;
}
