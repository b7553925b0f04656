import { KeyfoldError, misuse, show } from '../errors.js';
import { kindOf, setField } from '../values/kinds.js';
import type { UnknownEntity } from '../values/types.js';
import type { Patch } from './types.js';

type Container = Record<string, unknown> | unknown[];

/**
 * Applies patches within one entity. Immer's `applyPatches` will not do: it creates a missing field without
 * a word, and refuses real fields called `constructor`. Only own fields are followed here, so no patch can
 * reach a prototype.
 */
export class FieldPatcher {
  readonly entity: Record<string, unknown>;
  /** The containers that are already copies, so that many patches to one array copy it once. */
  readonly #copies = new Set<unknown>();

  constructor(stored: UnknownEntity) {
    this.entity = { ...stored };
  }

  apply(patch: Patch): void {
    const { op, path, value } = patch;
    let container: Container = this.entity;
    for (let depth = 2; depth < path.length - 1; depth++) {
      const step = stepInto(container, patch, depth, false);
      const child = this.#editable((container as Record<string, unknown>)[step], patch);
      setField(container, step, child);
      container = child;
    }

    const step = stepInto(container, patch, path.length - 1, op === 'add');
    if (Array.isArray(container) && op !== 'replace') {
      if (op === 'add') container.splice(step as number, 0, value);
      else container.splice(step as number, 1);
    } else if (op === 'remove') {
      Reflect.deleteProperty(container, step);
    } else {
      setField(container, step, value);
    }
  }

  #editable(value: unknown, patch: Patch): Container {
    if (this.#copies.has(value)) return value as Container;
    const kind = kindOf(value);
    if (kind !== 'array' && kind !== 'object') {
      throw misuse(
        `The patch path ${show(patch.path)} goes into a value that has no fields. Replace it whole.`,
      );
    }
    const copy = kind === 'array' ? (value as unknown[]).slice() : { ...(value as UnknownEntity) };
    this.#copies.add(copy);
    return copy;
  }
}

/** The field or array position that one part of a path names. It must exist, unless it is being added. */
function stepInto(container: Container, { path }: Patch, depth: number, isAdding: boolean): string | number {
  const part = path[depth];
  if (typeof part !== 'string' && typeof part !== 'number') {
    throw misuse(`The patch path ${show(path)} must name fields by strings or numbers.`);
  }
  if (!Array.isArray(container)) {
    if (isAdding || Object.hasOwn(container, part)) return part;
  } else if (/^(\d+|-)$/.test(String(part))) {
    const place = part === '-' ? container.length : Number(part);
    if (place < container.length + Number(isAdding)) return place;
  }
  throw new KeyfoldError(
    'not-found',
    `The patch path ${show(path)} leads to nothing at ${show(part)}. Nothing was written.`,
    {
      table: path[0] as string,
      ids: [path[1]],
    },
  );
}
