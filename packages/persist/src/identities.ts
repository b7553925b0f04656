// A store compares a Blob, a typed array or any other instance by identity, and IndexedDB gives a new one at each
// read. Left at that, every such field would seem edited whenever another tab touched its row. So each instance is
// saved with a mark, and a read gives back the instance that this tab already has under that mark.
import { kindOf } from 'keyfold/extend';

/** Deeper than any entity that a store admits. Only a damaged row gets there. */
const MAX_DEPTH = 600;

/** The instances that one tab has saved or read. It keeps none of them alive. */
export class Identities {
  readonly #marks = new WeakMap<object, string>();
  readonly #instances = new Map<string, WeakRef<object>>();
  readonly #cleanup = new FinalizationRegistry<string>((mark) => {
    if (!this.#instances.get(mark)?.deref()) this.#instances.delete(mark);
  });

  /** The marks of the instances in a value, in the order that `restore` meets them. `undefined` if it has none. */
  marksOf(value: unknown): string[] | undefined {
    let marks: string[] | undefined;
    replaceInstances(value, (instance) => {
      if (!this.#marks.has(instance)) this.#register(instance, randomName());
      (marks ??= []).push(this.#marks.get(instance)!);
      return instance;
    });
    return marks;
  }

  /** Puts this tab's instances in a value that was just read, in place. `markAt` gives the mark of the nth. */
  restore(value: unknown, markAt: (index: number) => string): void {
    let index = 0;
    replaceInstances(value, (instance) => {
      const mark = markAt(index++);
      const known = this.#instances.get(mark)?.deref();
      return known && isUnchanged(known, instance) ? known : this.#register(instance, mark);
    });
  }

  #register(instance: object, mark: string): object {
    this.#marks.set(instance, mark);
    this.#instances.set(mark, new WeakRef(instance));
    this.#cleanup.register(instance, mark);
    return instance;
  }
}

/** A name that no other tab will choose. */
export function randomName(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join('-');
}

/** Bytes can be changed in place, and then saved again under the same mark. */
function isUnchanged(known: object, read: object): boolean {
  if (known.constructor !== read.constructor) return false;
  const [ours, theirs] = [bytesOf(known), bytesOf(read)];
  return !ours || (ours.length === theirs?.length && ours.every((byte, at) => byte === theirs[at]));
}

function bytesOf(instance: object): Uint8Array | undefined {
  if (ArrayBuffer.isView(instance))
    return new Uint8Array(instance.buffer, instance.byteOffset, instance.byteLength);
  if (instance instanceof ArrayBuffer) return new Uint8Array(instance);
  const { data } = instance as Partial<ImageData>;
  return data && bytesOf(data);
}

/** Visits the instances in a value, in an order that cloning keeps. It writes only where `replace` gives another. */
function replaceInstances(root: unknown, replace: (instance: object) => object): void {
  let passed: Set<object> | undefined;

  function visit(value: object, depth: number): object {
    const kind = kindOf(value);
    if (kind === 'opaque') return replace(value);
    if (kind === 'date' || depth > MAX_DEPTH || passed?.has(value)) return value;
    // Most entities are flat, and should not pay for a set.
    if (depth > 1) (passed ??= new Set()).add(value);
    if (kind === 'map' || kind === 'set')
      visitCollection(value as Map<unknown, unknown> | Set<unknown>, depth);
    else visitFields(value as Record<string, unknown>, depth);
    return value;
  }

  function visitFields(fields: Record<string, unknown>, depth: number): boolean {
    let isChanged = false;
    for (const name in fields) {
      const field = fields[name];
      if (typeof field !== 'object' || field === null) continue;
      const replaced = visit(field, depth + 1);
      if (replaced === field) continue;
      fields[name] = replaced;
      isChanged = true;
    }
    return isChanged;
  }

  function visitCollection(collection: Map<unknown, unknown> | Set<unknown>, depth: number): void {
    const isMap = 'get' in collection;
    const parts = isMap ? [...collection].flat() : [...collection];
    if (!visitFields(parts as unknown as Record<string, unknown>, depth)) return;
    collection.clear();
    if (isMap) for (let at = 0; at < parts.length; at += 2) collection.set(parts[at], parts[at + 1]);
    else for (const part of parts) collection.add(part);
  }

  if (typeof root === 'object' && root !== null) visit(root, 0);
}
