import { KeyfoldError } from 'keyfold';
import { compareKeys, deepEqual } from 'keyfold/extend';
import { describeKey } from '../describe.js';
import { EntityMap } from '../entity-map.js';
import type { Conflict } from '../types.js';
import { lostClaim } from './contest.js';
import type { Node } from './node.js';

/** The list of conflicts that applications see. A conflict, and the list, keep their identity while they say the same. */
export class Report {
  readonly #tables: readonly string[];
  readonly #conflicts = new EntityMap<Conflict>();
  #list: readonly Conflict[] = Object.freeze([]);
  /** How the list differs from the conflicts. */
  readonly #dropped = new Set<Conflict>();
  #added: Conflict[] = [];

  constructor(tables: Iterable<string>) {
    this.#tables = [...tables];
  }

  /** By table and then by id. After a change it costs one pass over the list. */
  get list(): readonly Conflict[] {
    if (this.#dropped.size + this.#added.length === 0) return this.#list;
    const list = [...this.#list, ...this.#added].filter((conflict) => !this.#dropped.has(conflict));
    const rank = ({ table }: Conflict): number => this.#tables.indexOf(table);
    if (this.#added.length > 0) list.sort((a, b) => rank(a) - rank(b) || compareKeys(a.id, b.id));
    this.#dropped.clear();
    this.#added = [];
    return (this.#list = Object.freeze(list));
  }

  /** Takes the verdicts on some nodes, at the cost of those alone. Returns whether the list changed. */
  update(nodes: Iterable<Node>): boolean {
    let hasChanged = false;
    for (const node of nodes) {
      const known = this.#conflicts.get(node.table.name, node.id);
      const conflict = node.content && !node.admitted ? conflictOf(node, known) : undefined;
      if (conflict === known) continue;
      hasChanged = true;
      if (known) this.#drop(known);
      if (conflict) this.#added.push(this.#conflicts.set(conflict.table, conflict.id, conflict));
    }
    // Conflicts that come and go unread must not pile up.
    if (this.#dropped.size > 2 * this.#conflicts.size) void this.list;
    return hasChanged;
  }

  /** `update`, given all the nodes that are held. */
  replace(held: ReadonlySet<Node>): boolean {
    const staying = new Set([...held].map((node) => this.#conflicts.get(node.table.name, node.id)));
    const gone = this.#conflicts.values().filter((conflict) => !staying.has(conflict));
    for (const conflict of gone) this.#drop(conflict);
    return this.update(held) || gone.length > 0;
  }

  #drop(conflict: Conflict): void {
    this.#conflicts.delete(conflict.table, conflict.id);
    this.#dropped.add(conflict);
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
