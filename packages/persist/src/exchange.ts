import { KeyfoldError } from 'keyfold';
import { Database } from '../../storage/src/index.js';
import { BLUEPRINT, type Access, type Header, type Layout, type Saved } from './format.js';
import { migrate } from './migrate.js';
import type { Settings } from './options.js';
import type { Unsaved } from './outbox.js';
import { readHeader, readTable, readUpdates } from './read.js';
import type { Replica } from './replica.js';
import { writeSave } from './write.js';

/** What an exchange tells its owner. */
export interface ExchangeEvents {
  /** Another page has been read. The fraction is below 1. */
  onProgress(fraction: number): void;
  /** The database has changed, which other tabs should hear. */
  onSaved(): void;
  /** Something is wrong that does not stop loading or saving. */
  onWarning(error: KeyfoldError): void;
}

/** What one transaction did. */
interface Outcome {
  readonly saved?: { readonly header: Header; readonly changes: readonly Unsaved[] };
  readonly fault?: KeyfoldError | undefined;
  /** Another transaction must follow: this one could not write, or only migrated. */
  readonly next?: 'write' | 'load';
}

/**
 * Brings a replica and its database level. Each transaction first reads what the replica has missed, and only
 * then writes. IndexedDB runs writing transactions one at a time, so no tab ever saves from stale memory.
 */
export class Exchange {
  readonly #settings: Settings;
  readonly #replica: Replica;
  readonly #events: ExchangeEvents;
  readonly #database: Database<Layout>;
  /** The header that the replica is level with. */
  #seen: Header | undefined;

  constructor(settings: Settings, replica: Replica, events: ExchangeEvents) {
    this.#settings = settings;
    this.#replica = replica;
    this.#events = events;
    this.#database = new Database(settings.name, BLUEPRINT, events.onWarning);
  }

  /** Whether the saved entities have reached the store. */
  get isLoaded(): boolean {
    return this.#seen !== undefined;
  }

  /** Loads or catches up, then saves. Throws if anything is left unsaved. One run must end before the next. */
  async run(): Promise<void> {
    let mode: Access['mode'] = this.#replica.outbox.isEmpty ? 'readonly' : 'readwrite';
    for (;;) {
      const { saved, fault, next } = await this.#database.transact(mode, (access) => this.#level(access));
      if (saved) {
        this.#seen = saved.header;
        this.#replica.outbox.confirm(saved.changes);
      }
      if (saved || next === 'load') this.#events.onSaved();
      if (fault) throw fault;
      if (!next) return;
      mode = 'readwrite';
    }
  }

  close(): void {
    this.#database.close();
  }

  async #level(access: Access): Promise<Outcome> {
    const { version } = this.#settings;
    const header = await readHeader(access, version);
    // A database that was deleted while in use stays deleted until there is something to save.
    if (!header && this.isLoaded && this.#replica.outbox.isEmpty) return {};
    if (header?.version !== version && access.mode === 'readonly') return { next: 'write' };

    if (!header) {
      this.#replica.seed();
      const instance = crypto.getRandomValues(new Uint32Array(2)).join('-');
      return this.#save(access, { instance, version, revision: 0, sizes: new Map() });
    }
    if (header.version < version) {
      await migrate(access, header, this.#settings, this.#replica.tables);
      return { next: 'load' };
    }

    const seen = this.#seen?.instance === header.instance ? this.#seen : undefined;
    const updates = seen && (await readUpdates(access, seen.revision, header.revision));
    if (updates) this.#replica.catchUp(updates);
    else this.#replica.load(await this.#readAll(access, header));
    this.#seen = header;
    return access.mode === 'readonly' ? {} : this.#save(access, header);
  }

  #save(access: Access, header: Header): Outcome {
    const { changes, fault } = this.#replica.outbox.collect();
    if (changes.length === 0 && header.revision > 0) return { fault };
    const sizes = new Map([...header.sizes, ...this.#replica.sizes]);
    const rows = changes.map((change) => this.#replica.rowFor(change));
    return { saved: { header: writeSave(access, { ...header, sizes }, rows), changes }, fault };
  }

  async #readAll(access: Access, { sizes }: Header): Promise<Map<string, Saved[]>> {
    const names = [...this.#replica.tables.keys()];
    const counts = names.map((name) => sizes.get(name)).filter((size) => Number.isSafeInteger(size));
    const expected = counts.reduce((sum: number, size) => sum + size!, 0);
    let read = 0;
    const onPage = (rowCount: number): void => {
      read += rowCount;
      this.#events.onProgress(read / (Math.max(read, expected) + 1));
    };

    const database = new Map<string, Saved[]>();
    for (const table of names) {
      const { entities, unreadable } = await readTable(access, table, onPage);
      database.set(table, entities);
      if (unreadable === 0) continue;
      const message =
        `The database "${this.#settings.name}" has rows in ${table} whose key is not an id (${unreadable} ` +
        'in all). They were left where they are, and the others are loaded.';
      this.#events.onWarning(new KeyfoldError('storage', message, { table }));
    }
    return database;
  }
}
