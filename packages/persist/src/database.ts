import { openDB, type IDBPDatabase, type IDBPTransaction } from 'idb';
import type { KeyfoldError } from 'keyfold';
import { followsDataLoss, startFreshLog } from './chromium.js';
import { dataLossError, refusal } from './errors.js';
import { FORMAT_VERSION, type Layout } from './format.js';

const STORES: ['meta', 'rows', 'log'] = ['meta', 'rows', 'log'];

/** An IndexedDB transaction over the whole database. */
export type Access = IDBPTransaction<Layout, typeof STORES, 'readonly' | 'readwrite'>;

/** A connection that opens when it is needed, and again after it was lost. */
export class Database {
  #connection: IDBPDatabase<Layout> | undefined;

  constructor(
    readonly name: string,
    readonly onWarning: (error: KeyfoldError) => void,
  ) {}

  /**
   * Runs `work` as one transaction, and resolves once that is on disk. If `work` throws, nothing is written.
   * It may await only the transaction's own requests: IndexedDB commits as soon as there are none.
   */
  async transact<Result>(mode: Access['mode'], work: (access: Access) => Promise<Result>): Promise<Result> {
    while (!this.#connection) {
      this.#connection = await this.#open();
      // Meanwhile another tab may ask for the connection to be closed.
      await startFreshLog();
    }
    let access: Access | undefined;
    try {
      // By default a browser reports success before the operating system has written anything.
      access = this.#connection.transaction(STORES, mode, { durability: 'strict' });
      const [result] = await Promise.all([work(access), access.done]);
      return result;
    } catch (error) {
      // When a request fails, the others only say that they were aborted.
      const cause = access?.error ?? error;
      abort(access);
      this.close(); // The connection itself may be what failed.
      throw cause;
    }
  }

  close(): void {
    this.#connection?.close();
    this.#connection = undefined;
  }

  async #open(): Promise<IDBPDatabase<Layout>> {
    if (typeof indexedDB === 'undefined') throw new Error('IndexedDB is not available here');
    const foreign = 'belongs to a newer Keyfold, or to another program. Reload, or choose another name.';

    const connection = await openDB<Layout>(this.name, FORMAT_VERSION, {
      upgrade: (created, _from, _to, creation, event) => {
        if (followsDataLoss(event)) this.onWarning(dataLossError(this.name));
        creation.done.catch(() => {}); // The request to open fails with the same error.
        created.createObjectStore('meta');
        created.createObjectStore('rows', { keyPath: ['table', 'key'] });
        created.createObjectStore('log');
      },
      // Whoever upgrades or deletes the database waits until every other connection has closed.
      blocking: () => this.close(),
      terminated: () => this.close(),
    }).catch((cause: unknown) => {
      throw (cause as Error | null)?.name === 'VersionError' ? refusal(this.name, foreign, cause) : cause;
    });

    if (STORES.every((store) => connection.objectStoreNames.contains(store))) return connection;
    connection.close();
    throw refusal(this.name, foreign);
  }
}

/** A `put` that throws does not take back those before it, so the transaction has to be told to. */
function abort(access: Access | undefined): void {
  try {
    access?.abort();
  } catch {
    // It has ended already.
  }
}
