import { openDB, type IDBPDatabase, type IDBPTransaction, type StoreNames } from 'idb';
import type { KeyfoldError } from 'keyfold';
import { followsDataLoss, startFreshLog } from './chromium.js';
import { dataLossError, refusal } from './errors.js';
import { hasIndexedDB } from './support.js';

/** What a database is made of. */
export interface Blueprint<Layout> {
  /** The version of the stored format, which is the database's IndexedDB version. */
  readonly version: number;
  /** The object stores. Any that a new or older database lacks are created. */
  readonly stores: Readonly<Record<string, IDBObjectStoreParameters>>;
}

/** An IndexedDB transaction over the whole database. */
export type Access<Layout> = IDBPTransaction<Layout, StoreNames<Layout>[], 'readonly' | 'readwrite'>;

/** A connection that opens when it is needed, and again after it was lost. */
export class Database<Layout> {
  #connection: IDBPDatabase<Layout> | undefined;

  constructor(
    readonly name: string,
    readonly blueprint: Blueprint<Layout>,
    readonly onWarning: (error: KeyfoldError) => void,
  ) {}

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
    while (!this.#connection) {
      this.#connection = await this.#open();
      // Meanwhile another tab may ask for the connection to be closed.
      await startFreshLog();
    }
    let access: Access<Layout> | undefined;
    try {
      // By default a browser reports success before the operating system has written anything.
      access = this.#connection.transaction(this.#stores, mode, { durability: 'strict' });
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
    if (!hasIndexedDB()) throw new Error('IndexedDB is not available here');
    const foreign = 'belongs to a newer Keyfold, or to another program. Reload, or choose another name.';
    let isForeign = false;

    const connection = await openDB<Layout>(this.name, this.blueprint.version, {
      upgrade: (created, from, _to, creation, event) => {
        if (followsDataLoss(event)) this.onWarning(dataLossError(this.name));
        creation.done.catch(() => {}); // The request to open fails with the same error.
        // Another program's database is not ours to upgrade.
        if (from > 0 && !this.#stores.some((store) => created.objectStoreNames.contains(store))) {
          isForeign = true;
          return creation.abort();
        }
        for (const store of this.#stores) {
          if (!created.objectStoreNames.contains(store))
            created.createObjectStore(store, this.blueprint.stores[store as string]);
        }
      },
      // Whoever upgrades or deletes the database waits until every other connection has closed.
      blocking: () => this.close(),
      terminated: () => this.close(),
    }).catch((cause: unknown) => {
      isForeign ||= (cause as Error | null)?.name === 'VersionError';
      throw isForeign ? refusal(this.name, foreign, cause) : cause;
    });

    if (this.#stores.every((store) => connection.objectStoreNames.contains(store))) return connection;
    connection.close();
    throw refusal(this.name, foreign);
  }
}

/** A `put` that throws does not take back those before it, so the transaction has to be told to. */
function abort(access: { abort(): void } | undefined): void {
  try {
    access?.abort();
  } catch {
    // It has ended already.
  }
}
