import { unref } from './tabs.js';

const FIRST_RETRY_MS = 200;
const LONGEST_RETRY_MS = 30_000;

/** Runs a job one run at a time. However many requests come during a run, one more run answers them all. */
export class Runner {
  readonly #job: () => Promise<void>;
  readonly #isWorthRetrying: (error: unknown) => boolean;
  /** Resolves when every run requested so far has ended, either way. */
  #idle: Promise<void> = Promise.resolve();
  #waiting: Promise<void> | undefined;
  #retry: ReturnType<typeof setTimeout> | undefined;
  #delay = FIRST_RETRY_MS;

  constructor(job: () => Promise<void>, isWorthRetrying: (error: unknown) => boolean) {
    this.#job = job;
    this.#isWorthRetrying = isWorthRetrying;
  }

  /** The outcome of a run that starts after this call. It may be ignored: a failure is not left unhandled. */
  request(): Promise<void> {
    if (this.#waiting) return this.#waiting;
    const run = this.#idle.then(() => {
      this.#waiting = undefined;
      clearTimeout(this.#retry);
      return this.#job();
    });
    this.#idle = run.then(
      () => void (this.#delay = FIRST_RETRY_MS),
      (error: unknown) => this.#retryLater(error),
    );
    return (this.#waiting = run);
  }

  #retryLater(error: unknown): void {
    if (!this.#isWorthRetrying(error)) return;
    this.#retry = unref(setTimeout(() => this.request(), this.#delay));
    this.#delay = Math.min(2 * this.#delay, LONGEST_RETRY_MS);
  }
}
