import type { Key } from 'keyfold';
import { compareKeys } from 'keyfold/extend';
import { newOwner } from '../../core/src/structures/owner.js';
import { buildTree, insertItem, removeItem } from '../../core/src/structures/tree-edits.js';
import {
  find,
  forEachItem,
  itemAt,
  lastItem,
  rank,
  type Probe,
  type Tree,
} from '../../core/src/structures/tree.js';
import { comparePaths, compareToPrefix, type Path } from './keys.js';

/** One key and its value. */
export interface Entry<V> {
  readonly key: readonly unknown[];
  readonly path: Path;
  readonly value: V;
  /** Grows with each new key, and so gives insertion order. */
  readonly serial: number;
}

/** The entries of one tree from position `start` up to `end`. */
interface Run<V> {
  readonly tree: Tree<Entry<V>>;
  readonly start: number;
  readonly end: number;
}

type Order = (a: Entry<unknown>, b: Entry<unknown>) => number;

const bySerial: Order = (a, b) => a.serial - b.serial;
const byPath: Order = (a, b) => comparePaths(a.path, b.path);

/**
 * The entries of one map, in persistent trees: one in key order, one in insertion order, and one for each
 * position that `match` has searched. No hash table is shared between versions, so a deleted key leaves nothing
 * behind, and a key that is a prefix of others needs no special case.
 */
export class Entries<V> {
  readonly #byPath: Tree<Entry<V>>;
  readonly #bySerial: Tree<Entry<V>>;
  /** By position. A tree is built when first needed, and from then on is handed down to later versions. */
  readonly #byPart: Map<number, Tree<Entry<V>>>;

  private constructor(
    paths: Tree<Entry<V>>,
    serials: Tree<Entry<V>>,
    parts = new Map<number, Tree<Entry<V>>>(),
  ) {
    this.#byPath = paths;
    this.#bySerial = serials;
    this.#byPart = parts;
  }

  /** Builds in bulk. A repeated key keeps its first place and takes its last value. O(n log n). */
  static of<V>(entries: readonly Entry<V>[]): Entries<V> {
    const distinct: Entry<V>[] = [];
    for (const entry of entries.slice().sort(byPath)) {
      const last = distinct.at(-1);
      if (last && byPath(last, entry) === 0) distinct[distinct.length - 1] = { ...last, value: entry.value };
      else distinct.push(entry);
    }
    return new Entries(buildTree(distinct), buildTree(distinct.slice().sort(bySerial)));
  }

  get size(): number {
    return this.#byPath.size;
  }

  /** The serial that puts a new entry last. */
  get nextSerial(): number {
    return this.size === 0 ? 0 : lastItem(this.#bySerial).serial + 1;
  }

  find(path: Path): Entry<V> | undefined {
    return find(this.#byPath, (entry) => comparePaths(entry.path, path));
  }

  /** Takes some entries out and puts one in. O(log n) for each. */
  edit(removed: readonly Entry<V>[], added?: Entry<V>): Entries<V> {
    const owner = newOwner();
    const edited = (tree: Tree<Entry<V>>, order: Order): Tree<Entry<V>> => {
      for (const entry of removed) tree = removeItem(tree, (item) => order(item, entry), owner)!;
      return added ? insertItem(tree, added, (item) => order(item, added), owner) : tree;
    };
    const parts = new Map<number, Tree<Entry<V>>>();
    for (const [position, tree] of this.#byPart) parts.set(position, edited(tree, byPart(position)));
    return new Entries(edited(this.#byPath, byPath), edited(this.#bySerial, bySerial), parts);
  }

  /** The entries whose keys begin with a prefix, in key order. O(log n + k). */
  under(prefix: Path): Entry<V>[] {
    return entriesOf(this.#runUnder(prefix));
  }

  /** One entry for each distinct part that follows a prefix, in key order. O(log n) for each. */
  firstOfEachChild(prefix: Path): Entry<V>[] {
    const { start, end } = this.#runUnder(prefix);
    const firsts: Entry<V>[] = [];
    // The prefix itself, if it is a key, comes first and has no next part.
    for (let position = this.find(prefix) ? start + 1 : start; position < end;) {
      const entry = itemAt(this.#byPath, position)!;
      firsts.push(entry);
      position = this.#runUnder(entry.path.slice(0, prefix.length + 1)).end;
    }
    return firsts;
  }

  /** The entries whose keys fit a pattern, where `undefined` fits any part. Scans the shortest run that has them all. */
  matching(pattern: readonly (Key | undefined)[]): Entry<V>[] {
    const gap = pattern.includes(undefined) ? pattern.indexOf(undefined) : pattern.length;
    let shortest = this.#runUnder(pattern.slice(0, gap) as Path);
    pattern.forEach((part, position) => {
      if (position < gap || part === undefined) return;
      const run = runOf(this.#treeByPart(position), (entry) => compareKeys(partAt(entry, position), part));
      if (run.end - run.start < shortest.end - shortest.start) shortest = run;
    });
    return entriesOf(shortest).filter(
      ({ path }) =>
        path.length === pattern.length &&
        pattern.every((part, position) => part === undefined || compareKeys(path[position]!, part) === 0),
    );
  }

  /** In insertion order, a few at a time, so that stopping early costs little. */
  *[Symbol.iterator](): Generator<Entry<V>> {
    for (let start = 0; start < this.size; start += 64) {
      yield* entriesOf({ tree: this.#bySerial, start, end: Math.min(start + 64, this.size) });
    }
  }

  #runUnder(prefix: Path): Run<V> {
    return runOf(this.#byPath, (entry) => compareToPrefix(entry.path, prefix));
  }

  #treeByPart(position: number): Tree<Entry<V>> {
    const tree = this.#byPart.get(position) ?? buildTree([...this].sort(byPart(position)));
    this.#byPart.set(position, tree);
    return tree;
  }
}

/** A key too short to have the part is filed under null. `matching` tells the two apart by length. */
function partAt({ path }: Entry<unknown>, position: number): Key {
  return path[position] ?? null;
}

function byPart(position: number): Order {
  return (a, b) => compareKeys(partAt(a, position), partAt(b, position)) || bySerial(a, b);
}

/** The run of entries for which a probe gives 0. */
function runOf<V>(tree: Tree<Entry<V>>, probe: Probe<Entry<V>>): Run<V> {
  return { tree, start: rank(tree, probe), end: rank(tree, (entry) => (probe(entry) > 0 ? 1 : -1)) };
}

function entriesOf<V>({ tree, start, end }: Run<V>): Entry<V>[] {
  const entries: Entry<V>[] = [];
  forEachItem(tree, start, end, (entry) => entries.push(entry));
  return entries;
}
