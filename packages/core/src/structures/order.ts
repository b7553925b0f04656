import type { Owner } from './owner.js';
import { buildTree, insertItem, removeItem } from './tree-edits.js';
import { itemAt, lastItem, rank, type Probe, type Tree } from './tree.js';
import { Vector } from './vector.js';

/** The least gap between labels that is still split, relative to their size: a few steps of a double. */
const FINEST_GAP = 2 ** -48;

/**
 * A persistent list of slots that can tell at once which of two comes first. Each slot has a numeric label,
 * and labels ascend along the list. A slot's label is its own number unless another is stored, so a list
 * that is only appended to stores none.
 */
export class Order {
  readonly tree: Tree<number>;
  readonly labels: Vector<number>;

  constructor(tree: Tree<number>, labels = new Vector<number>()) {
    this.tree = tree;
    this.labels = labels;
  }

  /** The slots from 0 up to `count`. O(n). */
  static ascending(count: number): Order {
    const slots: number[] = [];
    for (let slot = 0; slot < count; slot++) slots.push(slot);
    return new Order(buildTree(slots));
  }

  labelOf(slot: number): number {
    return this.labels.get(slot) ?? slot;
  }

  /** Seeks a slot in any tree that is in this order. */
  probeFor(slot: number): Probe<number> {
    const label = this.labelOf(slot);
    const { labels } = this;
    return (other) => (labels.get(other) ?? other) - label;
  }

  /** O(log n). */
  positionOf(slot: number): number {
    return rank(this.tree, this.probeFor(slot));
  }

  /** O(log n). */
  slotAt(position: number): number | undefined {
    return position === this.tree.size - 1 ? lastItem(this.tree) : itemAt(this.tree, position);
  }

  /** O(log n) amortized. */
  insert(slot: number, position: number, owner: Owner): Order {
    const low = this.#labelAt(position - 1) ?? -Infinity;
    const high = this.#labelAt(position) ?? Infinity;
    if (low > -Infinity && high - low <= finestGapAt(low)) {
      return this.#spreadFrom(position, low, owner).insert(slot, position, owner);
    }
    const label = low < slot && slot < high ? undefined : between(low, high);
    const labelled = new Order(this.tree, this.labels.set(slot, label, owner));
    return new Order(insertItem(this.tree, slot, labelled.probeFor(slot), owner), labelled.labels);
  }

  /** O(log n). */
  remove(slot: number, owner: Owner): Order {
    const tree = removeItem(this.tree, this.probeFor(slot), owner)!;
    return new Order(tree, this.labels.set(slot, undefined, owner));
  }

  #labelAt(position: number): number | undefined {
    const slot = this.slotAt(position);
    return slot === undefined ? undefined : this.labelOf(slot);
  }

  /**
   * Makes room at a position by spacing out the shortest run of following labels that is sparse enough.
   * Asking for room that grows with the square of the run keeps relabelling to O(log n) labels an insert,
   * amortized (Dietz and Sleator's order maintenance). No slot passes another, so no tree needs to change.
   */
  #spreadFrom(position: number, low: number, owner: Owner): Order {
    let gaps = 0;
    let room: number;
    do {
      gaps++;
      room = (this.#labelAt(position + gaps - 1) ?? low + gaps) - low;
    } while (room <= 2 * gaps * gaps * finestGapAt(low));

    let labels = this.labels;
    for (let gap = 1; gap < gaps; gap++) {
      labels = labels.set(this.slotAt(position + gap - 1)!, low + (room * gap) / gaps, owner);
    }
    return new Order(this.tree, labels);
  }
}

function finestGapAt(label: number): number {
  return Math.max(Math.abs(label), 1) * FINEST_GAP;
}

function between(low: number, high: number): number {
  if (high === Infinity) return Math.floor(low) + 1;
  if (low === -Infinity) return Math.ceil(high) - 1;
  return (low + high) / 2;
}
