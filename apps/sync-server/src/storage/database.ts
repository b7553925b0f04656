import { createHash, randomUUID } from 'node:crypto';
import pg from 'pg';
import * as Y from 'yjs';
import { addressOf, messageOf } from '../errors.js';
import { checkLayout, createLayout } from './layout.js';
import { applyStored, hasEarlyChanges, type Entry, type Storage } from './storage.js';

// An instance that freezes or is cut off in mid-save must not keep its document locked.
const BEGIN = `BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL idle_in_transaction_session_timeout = '20s'`;

/**
 * Keeps each document as one row in PostgreSQL. A save locks the document, takes in what others have stored,
 * and writes the sum, so no instance overwrites another.
 */
export class Database implements Storage {
  /** The same for all servers of this database, and for no others. */
  deployment = '';
  readonly #pool: pg.Pool;
  /**
   * The stored revision that each document is known to contain. Revisions are random and not counted, so
   * that a database put back to an earlier state never repeats one.
   */
  readonly #revisions = new WeakMap<Y.Doc, string>();

  private constructor(url: string) {
    this.#pool = new pg.Pool({
      connectionString: url,
      application_name: 'keyfold-sync',
      connectionTimeoutMillis: 5000,
      query_timeout: 30_000,
      keepAlive: true,
    });
    // A lost connection is an event as well as a failed query, and an unheard event would end the process.
    this.#pool.on('error', () => {});
    this.#pool.on('connect', (client) => client.on('error', () => {}));
  }

  /** Connects, and creates the tables if there are none. */
  static async open(url: string): Promise<Database> {
    const database = new Database(url);
    try {
      database.deployment = await database.#transact(async (client) => {
        await createLayout(client);
        return checkLayout(client);
      });
    } catch (error) {
      throw new Error(`Cannot use the PostgreSQL database at ${addressOf(url)}: ${messageOf(error)}`, {
        cause: error,
      });
    }
    return database;
  }

  load(entry: Entry): Promise<void> {
    return this.#transact(async (client) => {
      await checkLayout(client);
      await this.#read(client, entry);
    });
  }

  save(entry: Entry): Promise<void> {
    return this.#merge(entry, { hasChanged: true });
  }

  readonly shared = {
    refresh: (entry: Entry): Promise<void> => this.#merge(entry, { hasChanged: false }),
    outdated: async <T extends Entry>(entries: readonly T[]): Promise<T[]> => {
      const { rows } = await this.#pool.query<{ id: string; revision: string }>(
        'SELECT id, revision FROM keyfold_documents WHERE id = ANY ($1)',
        [entries.map(({ id }) => id)],
      );
      const stored = new Map(rows.map(({ id, revision }) => [id, revision]));
      return entries.filter(({ id, document }) => stored.get(id) !== this.#revisions.get(document));
    },
  };

  /** Rejects if the database does not answer. */
  async ping(): Promise<void> {
    await this.#pool.query('SELECT FROM keyfold_layout');
  }

  /** Closes the connections, once their queries are done. */
  close(): Promise<void> {
    return this.#pool.end();
  }

  async #merge(entry: Entry, { hasChanged }: { hasChanged: boolean }): Promise<void> {
    const { id, document } = entry;
    const revision = await this.#transact(async (client) => {
      // A lock on the row would not cover a document that has none yet.
      await client.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [id]);
      await checkLayout(client);
      const { rows } = await client.query<{ revision: string; digest: string | null }>(
        'SELECT revision, digest FROM keyfold_documents WHERE id = $1',
        [id],
      );
      const [stored] = rows;
      if (!stored) return write(client, entry);
      // Every instance that hears of a change saves it, and all but the first stop here.
      if (stored.digest !== null && stored.digest === digestOf(document)) return stored.revision;
      if (stored.revision !== this.#revisions.get(document)) await this.#read(client, entry);
      // Writing back what was only read would have the instances answer each other for ever.
      const digest = digestOf(document);
      const hasMore = digest !== stored.digest || (digest === null && hasChanged);
      return hasMore ? write(client, entry) : stored.revision;
    });
    this.#revisions.set(document, revision);
  }

  async #read(client: pg.ClientBase, { id, document }: Entry): Promise<void> {
    const { rows } = await client.query<{ state: Buffer; revision: string }>(
      'SELECT state, revision FROM keyfold_documents WHERE id = $1',
      [id],
    );
    for (const { state, revision } of rows) {
      applyStored(document, state, `the row ${id} of keyfold_documents`);
      this.#revisions.set(document, revision);
    }
  }

  async #transact<T>(work: (client: pg.ClientBase) => Promise<T>): Promise<T> {
    const client = await this.#pool.connect();
    try {
      await client.query(BEGIN);
      const result = await work(client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Dropping the connection rolls back, and needs no answer from a server that may be gone.
      client.release(true);
      throw error;
    }
  }
}

async function write(client: pg.ClientBase, { id, name, document }: Entry): Promise<string> {
  const revision = randomUUID();
  await client.query(
    `INSERT INTO keyfold_documents AS old (id, name, state, revision, digest) VALUES ($1, $2, $3, $4, $5)
     ON CONFLICT (id) DO UPDATE
     SET name = coalesce($2, old.name), state = $3, revision = $4, digest = $5, saved_at = now()`,
    // PostgreSQL's text cannot hold a NUL.
    [id, name?.replaceAll('\0', '\uFFFD'), Y.encodeStateAsUpdate(document), revision, digestOf(document)],
  );
  return revision;
}

/**
 * Equal for documents that have seen the same changes, which their encoded bytes need not be. A snapshot
 * leaves out early changes, so a document that has some gets none.
 */
function digestOf(document: Y.Doc): string | null {
  if (hasEarlyChanges(document)) return null;
  return createHash('sha256')
    .update(Y.encodeSnapshot(Y.snapshot(document)))
    .digest('hex');
}
