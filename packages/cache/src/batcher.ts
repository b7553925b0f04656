import type { Key } from 'keyfold';
import type { UnknownEntity } from 'keyfold/extend';

/** One key that is being loaded, for any number of callers. */
export interface Request {
  readonly key: Key;
  readonly hash: unknown;
  /** When it was last asked for before it was sent. Whatever is written later is newer than its answer. */
  moment: number;
  readonly promise: Promise<UnknownEntity | undefined>;
  resolve(entity: UnknownEntity | undefined): void;
  reject(error: unknown): void;
}

/** The requests of one tick, by hash. */
export type Batch = ReadonlyMap<unknown, Request>;

/** Gathers the requests of one tick into a batch, and lets callers share a request until it is settled. */
export class Batcher {
  readonly #shared = new Map<unknown, Request>();
  readonly #run: (batch: Promise<Batch>) => void;
  #gathering: Map<unknown, Request> | undefined;

  /** `run` is called at a batch's first request, and has to settle every request of the full batch. */
  constructor(run: (batch: Promise<Batch>) => void) {
    this.#run = run;
  }

  /** Joins the request for this key, or makes one. */
  request(key: Key, hash: unknown, now: () => number): Request {
    if (this.#shared.has(hash) && !this.#gathering?.has(hash)) return this.#shared.get(hash)!;
    const batch = this.#gathering ?? this.#startBatch();
    const request = batch.get(hash) ?? this.#createRequest(key, hash);
    request.moment = now();
    batch.set(hash, request);
    this.#shared.set(hash, request);
    return request;
  }

  /** Lets no later caller join the request that has been sent for this key. */
  detach(hash: unknown): void {
    this.#shared.delete(hash);
  }

  #startBatch(): Map<unknown, Request> {
    const batch = (this.#gathering = new Map());
    this.#run(
      Promise.resolve().then(() => {
        this.#gathering = undefined;
        return batch;
      }),
    );
    return batch;
  }

  #createRequest(key: Key, hash: unknown): Request {
    let settlers!: Pick<Request, 'resolve' | 'reject'>;
    const promise = new Promise<UnknownEntity | undefined>(
      (resolve, reject) => (settlers = { resolve, reject }),
    );
    const release = (): void => {
      if (this.#shared.get(hash) === request) this.#shared.delete(hash);
    };
    const request: Request = {
      key,
      hash,
      moment: 0,
      promise,
      resolve(entity) {
        release();
        settlers.resolve(entity);
      },
      reject(error) {
        release();
        settlers.reject(error);
      },
    };
    return request;
  }
}
