interface Link<Value> {
  readonly value: Value;
  older: Link<Value> | undefined;
  newer: Link<Value> | undefined;
}

/**
 * Values by key, oldest first, with every operation O(1). A plain Map keeps that order too, but finding its
 * first entry walks over all the deleted ones.
 */
export class Queue<Value> {
  readonly #links = new Map<unknown, Link<Value>>();
  #oldest: Link<Value> | undefined;
  #newest: Link<Value> | undefined;

  get size(): number {
    return this.#links.size;
  }

  get oldest(): Value | undefined {
    return this.#oldest?.value;
  }

  get(key: unknown): Value | undefined {
    return this.#links.get(key)?.value;
  }

  /** Makes this the newest value, in place of any that the key had. */
  push(key: unknown, value: Value): void {
    this.delete(key);
    const link = { value, older: this.#newest, newer: undefined };
    if (this.#newest) this.#newest.newer = link;
    else this.#oldest = link;
    this.#newest = link;
    this.#links.set(key, link);
  }

  delete(key: unknown): void {
    const link = this.#links.get(key);
    if (!link) return;
    if (link.older) link.older.newer = link.newer;
    else this.#oldest = link.newer;
    if (link.newer) link.newer.older = link.older;
    else this.#newest = link.older;
    this.#links.delete(key);
  }
}
