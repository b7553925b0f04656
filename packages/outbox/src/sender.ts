import type { Entry, Queue } from './queue.js';

const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 30_000;
/** Without Web Locks, how long a mutation is left to the tab that made it. */
const COURTESY_MS = 1000;

interface Job {
  /** The lock that the tabs share, if the queue is stored. */
  lock(): string | undefined;
  /** Brings the queue and the store up to date, after another tab may have been sending. */
  catchUp(): Promise<unknown>;
  /** Stores the queue. */
  sync(): Promise<void> | undefined;
  send(entry: Entry, signal: AbortSignal): Promise<() => Promise<void>>;
  onFailure(): void;
}

/**
 * Sends the head of the queue until there is none. It holds the lock only while it makes progress, so a tab whose
 * requests fail keeps no other from trying.
 */
export class Sender {
  /** What the last try threw, until the queue moves on. */
  failure: { readonly error: unknown } | undefined;

  readonly #queue: Queue;
  readonly #job: Job;
  readonly #stop = new AbortController();
  #running: Promise<void> | undefined;
  #head: Entry | undefined;
  #request: AbortController | undefined;
  #failures = 0;
  /** Whether `retry` was called since the last try began. */
  #isUrged = false;
  #endPause: (() => void) | undefined;

  constructor(queue: Queue, job: Job) {
    this.#queue = queue;
    this.#job = job;
    globalThis.addEventListener?.('online', this.retry);
  }

  readonly retry = (): void => {
    this.#isUrged = true;
    this.#endPause?.();
  };

  /** Call it whenever the queue may have changed. */
  wake(): void {
    if (this.#head && !this.#queue.get(this.#head.mutation.key)) this.abort();
    this.#head = this.#queue.head;
    if (this.#isDue) this.#running ??= this.#run();
  }

  /** Ends the try that is under way, whose answer is then ignored. */
  abort(): void {
    this.failure = undefined;
    this.#failures = 0;
    this.#request?.abort();
    this.#endPause?.();
  }

  /** Resolves once an answer that had already come is dealt with. */
  async stop(): Promise<void> {
    globalThis.removeEventListener?.('online', this.retry);
    this.#stop.abort();
    this.abort();
    await this.#running;
  }

  get #isDue(): boolean {
    return !!this.#queue.head && !this.#stop.signal.aborted;
  }

  async #run(): Promise<void> {
    do {
      const lock = this.#job.lock();
      const locks = lock === undefined ? undefined : globalThis.navigator?.locks;
      try {
        const drain = (): Promise<void> => this.#drain(!!locks);
        await (locks ? locks.request(lock!, { signal: this.#stop.signal }, drain) : drain());
      } catch (error) {
        if (!this.#isDue) continue;
        this.failure = { error };
        // Spread out, so that clients that failed together do not come back together.
        const delay =
          Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS) * (1 - Math.random() / 2);
        const pause = this.#pause(this.#isUrged ? 0 : delay);
        this.#job.onFailure();
        await pause;
      }
    } while (this.#isDue);
    this.#running = undefined;
  }

  async #drain(isLocked: boolean): Promise<void> {
    const job = this.#job;
    this.#isUrged = false;
    await job.catchUp();
    while (this.#isDue) {
      const entry = this.#queue.head!;
      if (entry.isForeign && !isLocked) {
        await this.#pause(COURTESY_MS);
        if (entry === this.#queue.head) for (const other of this.#queue.entries) other.isForeign = false;
        await job.catchUp();
        continue;
      }
      if (job.lock() === undefined || (entry.revision && entry.layer)) await this.#try(entry);
      // Before the next is sent or the lock is let go, so that no tab sends this one again.
      await job.sync();
    }
  }

  async #try(entry: Entry): Promise<void> {
    const { signal } = (this.#request = new AbortController());
    this.#head = entry;
    let take: (() => Promise<void>) | void;
    try {
      // A request that ignores the signal must not hold up those behind it.
      const aborted = new Promise<void>((resolve) => signal.addEventListener('abort', () => resolve()));
      take = await Promise.race([aborted, this.#job.send(entry, signal)]);
    } catch (error) {
      if (signal.aborted) return;
      throw error;
    } finally {
      this.#request = undefined;
    }
    if (!signal.aborted) await take!();
  }

  #pause(delay: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, delay);
      this.#endPause = () => resolve(clearTimeout(timer));
    });
  }
}
