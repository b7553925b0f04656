import { compareKeys } from 'keyfold/extend';
import type { Node } from './node.js';

/** A binary heap that gives out nodes lowest id first. Both operations are O(log n). */
export class IdQueue {
  readonly #heap: Node[] = [];

  push(node: Node): void {
    const heap = this.#heap;
    let at = heap.length;
    while (at > 0) {
      const parent = (at - 1) >> 1;
      if (!isLower(node, heap[parent]!)) break;
      heap[at] = heap[parent]!;
      at = parent;
    }
    heap[at] = node;
  }

  pop(): Node | undefined {
    const heap = this.#heap;
    const lowest = heap[0];
    const last = heap.pop();
    if (!last || heap.length === 0) return lowest;
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && isLower(heap[child + 1]!, heap[child]!)) child++;
      if (!isLower(heap[child]!, last)) break;
      heap[at] = heap[child]!;
      at = child;
    }
    heap[at] = last;
    return lowest;
  }
}

/** Whether `a` has the lower id, and so the better right to a key. */
export function isLower(a: Node, b: Node): boolean {
  return compareKeys(a.id, b.id) < 0;
}
