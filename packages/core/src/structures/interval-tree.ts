/** An interval in a tree, and the handle by which it is removed. */
export interface Interval<Point, Value> {
  readonly low: Point;
  readonly high: Point;
  readonly value: Value;
  /** Tells apart intervals with the same low end. */
  readonly serial: number;
  readonly priority: number;
  /** The highest end in this subtree. */
  reach: Point;
  left: Interval<Point, Value> | undefined;
  right: Interval<Point, Value> | undefined;
}

/**
 * A mutable set of closed intervals that finds those around a point without visiting the rest. It is a
 * treap: a search tree on the low ends, kept balanced by being a heap on random priorities.
 */
export class IntervalTree<Point, Value> {
  readonly #compare: (a: Point, b: Point) => number;
  #root: Interval<Point, Value> | undefined;
  #added = 0;

  constructor(compare: (a: Point, b: Point) => number) {
    this.#compare = compare;
  }

  /** O(log n) expected. */
  add(low: Point, high: Point, value: Value): Interval<Point, Value> {
    const serial = this.#added++;
    const priority = Math.random();
    const interval = { low, high, value, serial, priority, reach: high, left: undefined, right: undefined };
    const [before, after] = this.#split(this.#root, interval);
    this.#root = this.#join(this.#join(before, interval), after);
    return interval;
  }

  /** O(log n) expected. */
  remove(interval: Interval<Point, Value>): void {
    this.#root = this.#join(...this.#split(this.#root, interval));
  }

  /** Visits the values of the intervals that hold a point. O(log n) expected, and as much for each found. */
  forEachAround(point: Point, visit: (value: Value) => void): void {
    this.#search(this.#root, point, visit);
  }

  #search(node: Interval<Point, Value> | undefined, point: Point, visit: (value: Value) => void): void {
    for (; node && this.#compare(point, node.reach) <= 0; node = node.left) {
      if (this.#compare(node.low, point) > 0) continue;
      if (this.#compare(point, node.high) <= 0) visit(node.value);
      this.#search(node.right, point, visit);
    }
  }

  /** The intervals before `at` and those after it. `at` itself is in neither. */
  #split(
    node: Interval<Point, Value> | undefined,
    at: Interval<Point, Value>,
  ): [Interval<Point, Value> | undefined, Interval<Point, Value> | undefined] {
    if (!node || node === at) return [node?.left, node?.right];
    if ((this.#compare(node.low, at.low) || node.serial - at.serial) < 0) {
      const [before, after] = this.#split(node.right, at);
      return [this.#link(node, node.left, before), after];
    }
    const [before, after] = this.#split(node.left, at);
    return [before, this.#link(node, after, node.right)];
  }

  #join(
    before: Interval<Point, Value> | undefined,
    after: Interval<Point, Value> | undefined,
  ): Interval<Point, Value> | undefined {
    if (!before || !after) return before ?? after;
    return before.priority > after.priority
      ? this.#link(before, before.left, this.#join(before.right, after))
      : this.#link(after, this.#join(before, after.left), after.right);
  }

  #link(
    node: Interval<Point, Value>,
    left: Interval<Point, Value> | undefined,
    right: Interval<Point, Value> | undefined,
  ): Interval<Point, Value> {
    node.left = left;
    node.right = right;
    node.reach = node.high;
    if (left && this.#compare(left.reach, node.reach) > 0) node.reach = left.reach;
    if (right && this.#compare(right.reach, node.reach) > 0) node.reach = right.reach;
    return node;
  }
}
