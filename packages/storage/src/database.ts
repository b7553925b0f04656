import { openDB, type IDBPDatabase, type IDBPTransaction, type StoreNames } from 'idb';
import type { KeyfoldError } from 'keyfold';
import { dataLossError, nameOf, refusal } from './errors.js';
import { sweepScratchDatabases } from './scratch.js';
import { hasIndexedDB } from './support.js';

/** What a database is made of. */
export interface Blueprint {
  /** The version of the stored format, which is the database's IndexedDB version. */
  readonly version: number;
  /** The object stores, which every earlier version had too. */
  readonly stores: Readonly<Record<string, IDBObjectStoreParameters>>;
}

/** An IndexedDB transaction over the whole database. */
export type Access<Layout> = IDBPTransaction<Layout, StoreNames<Layout>[], 'readonly' | 'readwrite'>;

/** Failures that are about what was written. After any other, the connection itself may be what failed. */
const CONNECTION_SURVIVES = ['DataCloneError', 'QuotaExceededError'];

/** A connection that opens when it is needed, and again after it was lost. */
export class Database<Layout> {
  #connection: IDBPDatabase<Layout> | undefined;
  /** The transactions of `transact` that have not ended, and have not been interrupted. */
  readonly #running = new Set<Access<Layout>>();

  constructor(
    readonly name: string,
    readonly blueprint: Blueprint,
    readonly onWarning: (error: KeyfoldError) => void,
  ) {}

  get isOpen(): boolean {
    return this.#connection !== undefined;
  }

  get #stores(): StoreNames<Layout>[] {
    return Object.keys(this.blueprint.stores) as StoreNames<Layout>[];
  }

  /**
   * Runs `work` as one transaction, and resolves once that is on disk. If `work` throws, nothing is written.
   * It may await only the transaction's own requests: IndexedDB commits as soon as there are none.
   */
  async transact<Result>(
    mode: Access<Layout>['mode'],
    work: (access: Access<Layout>) => Promise<Result>,
  ): Promise<Result> {
    for (;;) {
      this.#connection ??= await this.#open();
      let access: Access<Layout> | undefined;
      try {
        access = this.#begin(this.#connection, mode);
        this.#running.add(access);
        const [result] = await Promise.all([work(access), access.done]);
        return result;
      } catch (error) {
        if (access && !this.#running.has(access)) continue;
        // When a request fails, the others only say that they were aborted.
        const cause = access?.error ?? error;
        abort(access);
        if (!CONNECTION_SURVIVES.includes(nameOf(cause))) this.close();
        throw cause;
      } finally {
        if (access) this.#running.delete(access);
      }
    }
  }

  /**
   * Queues the writes of `work` and commits them before returning, so that they outlive the page. It cannot read.
   * Rejects, with nothing written, if `work` throws. Returns `undefined` if the database is not open.
   */
  transactNow(work: (access: Access<Layout>) => void): Promise<void> | undefined {
    if (!this.#connection) return undefined;
    let access: Access<Layout> | undefined;
    try {
      access = this.#begin(this.#connection, 'readwrite');
      work(access);
      access.commit?.();
      return access.done;
    } catch (error) {
      access?.done.catch(() => {});
      abort(access);
      return Promise.reject(error);
    }
  }

  /** Takes back what `transact` is doing, unless that is being committed already. Its `work` then runs again. */
  interrupt(): void {
    for (const access of this.#running) if (abort(access)) this.#running.delete(access);
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  #begin(connection: IDBPDatabase<Layout>, mode: Access<Layout>['mode']): Access<Layout> {
    // By default a browser reports success before the operating system has written anything.
    return connection.transaction(this.#stores, mode, { durability: 'strict' });
  }

  async #open(): Promise<IDBPDatabase<Layout>> {
    if (!hasIndexedDB()) throw new Error('IndexedDB is not available here');
    const foreign = 'belongs to a newer Keyfold, or to another program. Reload, or choose another name.';
    const hasOurStores = ({ objectStoreNames }: IDBPDatabase<Layout>): boolean =>
      this.#stores.every((store) => objectStoreNames.contains(store));
    let isForeign = false;

    const connection = await openDB<Layout>(this.name, this.blueprint.version, {
      upgrade: (opened, from, _to, upgrade, event) => {
        // Chromium deletes all of an origin's databases if it finds their files corrupt. Only it says so.
        if ('dataLoss' in event && event.dataLoss === 'total') this.onWarning(dataLossError(this.name));
        upgrade.done.catch(() => {}); // The request to open fails with the same error.
        if (from === 0) {
          for (const store of this.#stores)
            opened.createObjectStore(store, this.blueprint.stores[store as string]);
        } else if (!hasOurStores(opened)) {
          isForeign = true;
          upgrade.abort();
        }
      },
      // Whoever upgrades or deletes the database waits until every other connection has closed.
      blocking: () => this.close(),
      terminated: () => this.close(),
    }).catch((cause: unknown) => {
      throw isForeign || nameOf(cause) === 'VersionError' ? refusal(this.name, foreign, cause) : cause;
    });

    void sweepScratchDatabases();
    if (hasOurStores(connection)) return connection;
    connection.close();
    throw refusal(this.name, foreign);
  }
}

/** A `put` that throws does not take back those before it, so the transaction has to be told to. */
function abort(access: { abort(): void } | undefined): boolean {
  try {
    access?.abort();
    return true;
  } catch {
    return false; // It is being committed, or has ended.
  }
}
