import { NODE_BITS } from './node-size.js';
import type { Owner } from './owner.js';

const WIDTH = 2 ** NODE_BITS;
const MASK = WIDTH - 1;

// A node is a bare array of children or values, with its owner in one extra cell at the end. An object
// around the array would read better, but would add a cache miss to every lookup.
type Node = unknown[];
const OWNER = WIDTH;
const BLANK: Node = Array.from({ length: WIDTH + 1 });

let versions = 0;

/** A persistent sparse array: a trie on the bits of the slot number. `undefined` means empty. */
export class Vector<T> {
  readonly #root: Node;
  /** How far to shift a slot to get its place in the root. 0 when the root holds the values. */
  readonly #shift: number;

  /** Names this version without keeping it in memory. */
  readonly #serial = ++versions;
  /** The version that differs from this one at `#onlySlot` alone, or 0. Most commits write one entity. */
  #parent: number;
  readonly #onlySlot: number;

  constructor(root: Node = BLANK, shift = 0, parent = 0, onlySlot = 0) {
    this.#root = root;
    this.#shift = shift;
    this.#parent = parent;
    this.#onlySlot = onlySlot;
  }

  /** A vector with no gaps, built a node at a time. O(n). */
  static of<T>(values: readonly T[]): Vector<T> {
    for (let level: readonly unknown[] = values, shift = 0; ; shift += NODE_BITS) {
      const nodes: Node[] = [];
      for (let start = 0; start < level.length; start += WIDTH) {
        const entries = level.slice(start, start + WIDTH);
        nodes.push(BLANK.slice(0, 0).concat(entries, BLANK.slice(entries.length)));
      }
      if (nodes.length <= 1) return new Vector(nodes[0], shift);
      level = nodes;
    }
  }

  /** O(log n), four steps for a million slots. */
  get(slot: number): T | undefined {
    if (slot >>> this.#shift > MASK) return undefined;
    let node: Node | undefined = this.#root;
    for (let shift = this.#shift; shift > 0; shift -= NODE_BITS) {
      node = node[(slot >>> shift) & MASK] as Node | undefined;
      if (node === undefined) return undefined;
    }
    return node[slot & MASK] as T | undefined;
  }

  /** Copies the nodes on one path, except those that `owner` already owns. O(log n). */
  set(slot: number, value: T | undefined, owner: Owner): Vector<T> {
    if (value === undefined && this.get(slot) === undefined) return this;
    if (slot >>> this.#shift > MASK) return this.#taller().set(slot, value, owner);
    const root = setIn(this.#root, this.#shift, slot, value, owner);
    if (root !== this.#root) return new Vector(root, this.#shift, this.#serial, slot);
    this.#parent = 0;
    return this;
  }

  /**
   * Visits, ascending, the slots whose values differ, until `visit` gives `true`. Shared nodes are skipped, so
   * it costs the difference.
   */
  diff(other: Vector<T>, visit: (slot: number) => unknown): void {
    const child = this.#parent === other.#serial ? this : other.#parent === this.#serial ? other : undefined;
    if (child) {
      if (!Object.is(this.get(child.#onlySlot), other.get(child.#onlySlot))) visit(child.#onlySlot);
    } else if (this.#shift < other.#shift) this.#taller().diff(other, visit);
    else if (this.#shift > other.#shift) this.diff(other.#taller(), visit);
    else if (this.#root !== other.#root) diffNodes(this.#root, other.#root, this.#shift, 0, visit);
  }

  #taller(): Vector<T> {
    return new Vector(
      BLANK.map((_, place) => (place === 0 ? this.#root : undefined)),
      this.#shift + NODE_BITS,
    );
  }
}

/** Returns `undefined` for a node left empty, so that a drained vector keeps no skeleton. */
function setIn(node: Node, shift: number, slot: number, value: unknown, owner: Owner): Node | undefined {
  const place = (slot >>> shift) & MASK;
  const entry =
    shift === 0 ? value : setIn((node[place] ?? BLANK) as Node, shift - NODE_BITS, slot, value, owner);
  const owned = node[OWNER] === owner ? node : node.slice();
  owned[OWNER] = owner;
  owned[place] = entry;
  return entry === undefined && isEmpty(owned) ? undefined : owned;
}

function isEmpty(node: Node): boolean {
  for (let place = 0; place < WIDTH; place++) if (node[place] !== undefined) return false;
  return true;
}

function diffNodes(
  a: Node,
  b: Node,
  shift: number,
  first: number,
  visit: (slot: number) => unknown,
): boolean {
  for (let place = 0; place < WIDTH; place++) {
    // `===` would fetch each entry from memory, to see whether it is NaN.
    if (Object.is(a[place], b[place])) continue;
    const slot = first + (place << shift);
    const isDone =
      shift === 0
        ? visit(slot)
        : diffNodes((a[place] ?? BLANK) as Node, (b[place] ?? BLANK) as Node, shift - NODE_BITS, slot, visit);
    if (isDone === true) return true;
  }
  return false;
}
