import { KeyfoldError } from 'keyfold';

/** The subscribers of one object. One that throws is reported, and keeps no other from being called. */
export class Listeners {
  readonly #subscriptions = new Set<{ readonly listener: () => void }>();
  readonly #report: (error: unknown) => void;

  constructor(report: (error: unknown) => void) {
    this.#report = report;
  }

  get size(): number {
    return this.#subscriptions.size;
  }

  /** Returns what stops it. One function may be subscribed twice, and each subscription ended alone. */
  readonly subscribe = (listener: () => void): (() => void) => {
    if (typeof listener !== 'function') throw new KeyfoldError('misuse', 'subscribe takes a function.');
    const subscription = { listener };
    this.#subscriptions.add(subscription);
    return () => void this.#subscriptions.delete(subscription);
  };

  readonly notify = (): void => {
    for (const subscription of [...this.#subscriptions]) {
      const { listener } = subscription;
      try {
        if (this.#subscriptions.has(subscription)) listener();
      } catch (error) {
        this.#report(error);
      }
    }
  };

  clear(): void {
    this.#subscriptions.clear();
  }
}
