import { KeyfoldError } from 'keyfold';
import { compareKeys, deepEqual, shallowEqual } from 'keyfold/extend';
import { lostClaim } from './contest.js';
import { describeKey } from './describe.js';
import type { Graph } from './graph.js';
import type { Node } from './node.js';
import type { Conflict } from './types.js';

/** The list of conflicts that applications see. It is worked out when read, at the cost of its length. */
export class Report {
  #list: readonly Conflict[] = Object.freeze([]);
  #byNode = new Map<Node, Conflict>();
  #outdatedBy: Graph | undefined;

  /** Notes that the held entities of `graph` may have changed. */
  invalidate(graph: Graph): void {
    this.#outdatedBy = graph;
  }

  /** A conflict, and the list, keep their identity for as long as they say the same. */
  get list(): readonly Conflict[] {
    const graph = this.#outdatedBy;
    if (!graph) return this.#list;
    this.#outdatedBy = undefined;

    const names = [...graph.tables.keys()];
    const held = [...graph.held].sort(
      (a, b) => names.indexOf(a.table.name) - names.indexOf(b.table.name) || compareKeys(a.id, b.id),
    );
    this.#byNode = new Map(held.map((node) => [node, conflictOf(node, this.#byNode.get(node))]));
    const list = [...this.#byNode.values()];
    if (!shallowEqual(list, this.#list)) this.#list = Object.freeze(list);
    return this.#list;
  }
}

function conflictOf(node: Node, known: Conflict | undefined): Conflict {
  const { entity, error = reasonFor(node) } = node.content!;
  const isKnown =
    known?.error.message === error.message &&
    (known.entity === entity || (node.entity !== undefined && deepEqual(entity, known.entity)));
  return isKnown ? known : Object.freeze({ table: node.table.name, id: node.id, entity, error });
}

function reasonFor(node: Node): KeyfoldError {
  const table = node.table.name;
  const id = describeKey(node.id);

  if (!node.unfounded && !node.winner) {
    const { index, key, holder } = lostClaim(node)!;
    return new KeyfoldError(
      'duplicate-key',
      `${table}.${index.name} must be unique: ${describeKey(key)} belongs to ${describeKey(holder!.id)}, ` +
        `so ${id} is held out of the store. Change one of them, or discard ${id}.`,
      { table, index: index.name, key, ids: [holder!.id, node.id] },
    );
  }

  // An id that is gone says more than a held one, and an entity is never its own reason.
  const broken = node.references.filter(({ target }) => !target.admitted && target !== node);
  const { index, target } = broken.find(({ target }) => !target.content) ?? broken[0]!;
  return new KeyfoldError(
    'broken-reference',
    `${table}.${index.name} of ${id} refers to ${describeKey(target.id)}, which is not in ` +
      `${target.table.name}, so ${id} is held out of the store. Bring that entity back, change the ` +
      `reference, or discard ${id}.`,
    { table, index: index.name, key: target.id, ids: [node.id] },
  );
}
