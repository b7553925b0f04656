import type { Key } from 'keyfold';
import { hashKey, type IndexInfo, type TableInfo } from 'keyfold/extend';
import { contest, release } from './contest.js';
import { levelsOf } from './levels.js';
import { Node, type Claim, type Content, type Reference } from './node.js';
import { spread } from './spread.js';

/**
 * A source's entities with their unique keys and references, and the verdict on each. The verdict depends on
 * the contents alone. Tables are judged level by level, those referred to first, in three steps:
 *
 * 1. An entity is unfounded if it is invalid, or refers to one that is gone, unfounded, or held at a lower
 *    level. It takes no key.
 * 2. The others take their unique keys, lowest id first.
 * 3. Those that lost a key are held, with all that lead to them.
 *
 * An entity held by step 3 for its references keeps its keys. That happens only where tables refer to
 * themselves or each other, and there, freeing the key could admit the very entity whose loss freed it.
 */
export class Graph {
  /** The nodes that have content but are not admitted. */
  readonly held = new Set<Node>();

  readonly #levels: Map<string, number>;
  readonly #nodes = new Map<string, Map<unknown, Node>>();
  readonly #claims = new Map<IndexInfo, Map<unknown, Claim>>();
  /** By level, the nodes to judge again. */
  readonly #dirty: Set<Node>[];
  #changed = new Set<Node>();

  constructor(readonly tables: ReadonlyMap<string, TableInfo>) {
    this.#levels = levelsOf(tables);
    this.#dirty = Array.from({ length: tables.size + 1 }, () => new Set());
    for (const { name, indexes } of tables.values()) {
      this.#nodes.set(name, new Map());
      for (const index of indexes) this.#claims.set(index, new Map());
    }
  }

  find(table: string, id: Key): Node | undefined {
    return this.#nodes.get(table)?.get(hashKey(id));
  }

  /** Records what the source now has under an id. Verdicts are out of date until `settle`. */
  put(table: string, id: Key, content: Content): Node {
    const node = this.#nodeFor(table, id);
    const wasValid = node.entity !== undefined;
    node.content = content;
    this.#changed.add(node);

    const claims = this.#claimsOf(node);
    const references = this.#referencesOf(node);
    const keepsItsLinks =
      wasValid === (node.entity !== undefined) &&
      isSameList(claims, node.claims, (a, b) => a === b) &&
      isSameList(references, node.references, (a, b) => a.target === b.target && a.index === b.index);
    if (!keepsItsLinks) this.#relink(node, claims, references);
    return node;
  }

  /**
   * Brings the verdicts up to date. Returns the nodes that were put or have a new verdict, and those that may
   * be held, no longer held, or held for another reason.
   */
  settle(): { changed: Set<Node>; concerned: Set<Node> } {
    const changed = this.#changed;
    this.#changed = new Set();
    const concerned = new Set<Node>();
    const file = (node: Node): void => {
      if (node.content && !node.admitted) this.held.add(node);
      else if (!this.held.delete(node)) return;
      concerned.add(node);
    };

    for (const dirty of this.#dirty) {
      const contenders = contest(spread('unfounded', dirty, lacksFoundation));
      dirty.clear();
      for (const node of spread('outranked', contenders, lostAKey)) {
        const isNewVerdict = this.#pronounce(node);
        if (isNewVerdict) changed.add(node);
        // Others can stay held, but now for another reason.
        const rivals = node.winner ? node.claims.map(({ claimants }) => claimants) : [];
        const referrers = isNewVerdict || !node.admitted ? [node.referrers ?? []] : [];
        for (const others of [...rivals, ...referrers]) {
          for (const other of others) if (this.held.has(other)) concerned.add(other);
        }
        file(node);
      }
    }
    for (const node of changed) {
      file(node);
      this.#forgetIfUnused(node);
    }
    return { changed, concerned };
  }

  /** Sets the verdict from the marks, and returns whether it is a new one. */
  #pronounce(node: Node): boolean {
    const admitted = !node.unfounded && !node.outranked;
    if (admitted === node.admitted) return false;
    node.admitted = admitted;
    for (const referrer of node.referrers ?? []) {
      if (referrer.level > node.level) this.#markDirty(referrer);
    }
    return true;
  }

  #relink(node: Node, claims: Claim[], references: Reference[]): void {
    this.#markDirty(node);
    release(node, (rival) => this.#markDirty(rival));

    for (const { claimants } of node.claims) claimants.delete(node);
    for (const { claimants } of claims) claimants.add(node);
    for (const { claimants, index, key } of node.claims) {
      if (claimants.size === 0) this.#claims.get(index)!.delete(hashKey(key));
    }
    node.claims = claims;

    for (const { target } of node.references) {
      target.referrers!.delete(node);
      if (!target.content) this.#changed.add(target); // It may have no use left.
    }
    for (const { target } of references) (target.referrers ??= new Set()).add(node);
    node.references = references;
  }

  #claimsOf({ table, entity }: Node): Claim[] {
    const claims: Claim[] = [];
    for (const index of table.indexes) {
      if (!entity || !index.unique) continue;
      const byKey = this.#claims.get(index)!;
      for (const key of index.keysOf(entity)) {
        const hash = hashKey(key);
        if (!byKey.has(hash)) byKey.set(hash, { index, key, claimants: new Set(), holder: undefined });
        claims.push(byKey.get(hash)!);
      }
    }
    return claims;
  }

  #referencesOf({ table, entity }: Node): Reference[] {
    const references: Reference[] = [];
    for (const index of table.indexes) {
      const targetTable = index.options.references;
      if (!entity || targetTable === undefined || index.options.loose) continue;
      for (const id of index.targetsOf(entity)) {
        references.push({ index, target: this.#nodeFor(targetTable, id) });
      }
    }
    return references;
  }

  #nodeFor(table: string, id: Key): Node {
    let node = this.find(table, id);
    if (!node) {
      node = new Node(this.tables.get(table)!, id, this.#levels.get(table)!);
      this.#nodes.get(table)!.set(hashKey(id), node);
      this.#markDirty(node);
    }
    return node;
  }

  #forgetIfUnused({ table, id, content, referrers }: Node): void {
    if (!content && !referrers?.size) this.#nodes.get(table.name)!.delete(hashKey(id));
  }

  #markDirty(node: Node): void {
    this.#dirty[node.level]!.add(node);
  }
}

function lacksFoundation({ entity, references, level }: Node): boolean {
  return !entity || references.some(({ target }) => target.level < level && !target.admitted);
}

function lostAKey(node: Node): boolean {
  return !node.unfounded && !node.winner;
}

function isSameList<T>(a: readonly T[], b: readonly T[], isSame: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((item, at) => isSame(item, b[at]!));
}
