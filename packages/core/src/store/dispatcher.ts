import { KeyfoldError } from '../errors.js';
import { MAX_REACTION_DEPTH, MAX_REACTIONS } from '../limits.js';
import type { Watchers } from '../watching/watchers.js';

interface Delivery {
  readonly run: () => void;
  /** How many listeners' writes lie between this and the outside write that started it all. */
  readonly depth: number;
}

/** Listeners that hear only of what happens after they subscribe, and nothing once they have left. */
export class Channel<Event> {
  readonly #listeners = new Set<{ readonly listener: (event: Event) => void }>();

  get isEmpty(): boolean {
    return this.#listeners.size === 0;
  }

  subscribe(listener: (event: Event) => void): () => void {
    const subscription = { listener };
    this.#listeners.add(subscription);
    return () => void this.#listeners.delete(subscription);
  }

  post(event: Event, dispatcher: Dispatcher): void {
    for (const subscription of this.#listeners) {
      dispatcher.enqueue(() => {
        const { listener } = subscription;
        if (this.#listeners.has(subscription)) listener(event);
      });
    }
  }
}

/**
 * Calls listeners from a queue rather than from the write. A listener that writes then only adds to the
 * queue, so everyone gets commits in order and the stack stays flat.
 */
export class Dispatcher {
  readonly #onError: (error: unknown) => void;
  #queue: Delivery[] = [];
  /** The depth that a write would have now: 0 outside any listener. */
  #depth = 0;
  #deepest = 0;
  #reactions = 0;
  /** Thrown at every write after the limit, and reported for the first. */
  #runaway: KeyfoldError | undefined;
  #isRunawayReported = false;

  constructor(onError: (error: unknown) => void = throwLater) {
    this.#onError = onError;
  }

  enqueue(run: () => void): void {
    this.#queue.push({ run, depth: this.#depth });
  }

  /** Counts a write, and refuses it if listeners seem to be feeding one another without end. */
  admitWrite(): void {
    this.#deepest = Math.max(this.#deepest, this.#depth);
    if (this.#depth < 2) return;
    if (++this.#reactions <= MAX_REACTIONS && this.#depth <= MAX_REACTION_DEPTH) return;
    throw (this.#runaway ??= new KeyfoldError(
      'limit',
      'Listeners keep writing in answer to one another, so this write was refused. ' +
        "Have each skip the commits that it caused, by checking the commit's origin.",
    ));
  }

  /** Delivers the queue, then tells the watchers, until neither has more. Inside a listener it does nothing. */
  drain(watchers: Watchers): void {
    if (this.#depth > 0) return;
    while (this.#queue.length > 0 || watchers.isAnyDue) {
      const deliveries = this.#queue;
      this.#queue = [];
      for (const { run, depth } of deliveries) {
        this.#depth = depth + 1;
        try {
          run();
        } catch (error) {
          this.report(error);
        }
      }
      this.#depth = this.#deepest + 1;
      if (this.#queue.length === 0) watchers.flush();
    }
    this.#depth = this.#deepest = this.#reactions = 0;
    this.#runaway = undefined;
    this.#isRunawayReported = false;
  }

  readonly report = (error: unknown): void => {
    if (this.#runaway && error === this.#runaway) {
      if (this.#isRunawayReported) return;
      this.#isRunawayReported = true;
    }
    try {
      this.#onError(error);
    } catch (failure) {
      throwLater(failure);
    }
  };
}

function throwLater(error: unknown): void {
  setTimeout(() => {
    throw error;
  });
}
