import { KeyfoldError } from 'keyfold';
import { Database, refusal } from '../../storage/src/index.js';
import { BLUEPRINT, type Access, type Header, type Layout } from './format.js';
import type { Inheritance, Legacy } from './handover.js';
import type { Identities } from './identities.js';
import { load, type LoadEvents } from './load.js';
import { migrate } from './migrate.js';
import { takeNotes } from './notes.js';
import type { Settings } from './options.js';
import { Parting, type Batch } from './parting.js';
import { readLog, readMeta, readUpdates, type Meta } from './read.js';
import type { Replica } from './replica.js';
import { hasEnded, Resets } from './resets.js';
import { Triage } from './triage.js';
import { blank, deleteEverything, deleteRows, markQuiet, writeSave, type Footing } from './write.js';

/** What an exchange tells its owner. */
export interface ExchangeEvents extends LoadEvents {
  /** The database has changed, which other tabs should hear. */
  onSaved(): void;
}

/** What one run has learnt from its transactions so far. */
interface Run {
  readonly triage: Triage;
  /** What the current transaction is doing, if a failure at that need not hold up the rest. */
  errand?: 'notes' | 'mending' | undefined;
  /** Why the notes could not be taken. */
  notesFailure?: { readonly cause: unknown };
}

/** What one transaction did. */
interface Outcome {
  readonly hasWritten?: boolean;
  /** The header that it wrote, with which the replica is level. */
  readonly header?: Header;
  /** Another transaction must follow, and one that can write. */
  readonly isUnfinished?: boolean;
}

const MUST_WRITE: Outcome = { isUnfinished: true };
const PREPARED: Outcome = { hasWritten: true, isUnfinished: true };

/**
 * Brings a replica and its database level. Each transaction first reads what the replica has missed, and only
 * then writes. IndexedDB runs writing transactions one at a time, so no tab ever saves from stale memory.
 */
export class Exchange {
  /** Whether the saved entities have reached the store. */
  isLoaded = false;
  readonly #settings: Settings;
  readonly #replica: Replica;
  readonly #events: ExchangeEvents;
  readonly #database: Database<Layout>;
  readonly #identities: Identities;
  #inheritance: Pick<Inheritance, 'legacy' | 'isResetSince'> | undefined;
  #resets = new Resets();
  #parting = new Parting();
  #hasMissedReset = false;
  #isFailing = false;
  /** The header that the replica is level with. */
  #seen: Header | undefined;
  #sending: Batch | undefined;

  constructor(
    settings: Settings,
    replica: Replica,
    inheritance: Omit<Inheritance, 'lives' | 'early'>,
    events: ExchangeEvents,
  ) {
    const { identities, legacy, isResetSince } = inheritance;
    this.#settings = settings;
    this.#replica = replica;
    this.#events = events;
    this.#identities = identities;
    this.#inheritance = legacy && { legacy, isResetSince };
    this.#database = new Database(settings.name, BLUEPRINT, events.onWarning);
  }

  get isUnsaved(): boolean {
    return !this.#replica.backlog.isEmpty || this.#resets.pending !== undefined;
  }

  /** Loads or catches up, then saves. Throws if anything is left unsaved. One run must end before the next. */
  async run(): Promise<void> {
    if (this.#inheritance) this.#adopt(await this.#inheritance.legacy!);
    const run: Run = { triage: new Triage() };
    let mode: Access['mode'] = this.isUnsaved ? 'readwrite' : 'readonly';
    for (let isUnfinished = true; isUnfinished; mode = 'readwrite') {
      try {
        const outcome = await this.#database.transact(mode, (access) => this.#level(access, run));
        this.#confirm(outcome);
        isUnfinished = (this.#sending && run.triage.succeeded()) || outcome.isUnfinished === true;
      } catch (cause) {
        this.#isFailing = true;
        if (run.errand === 'mending') break;
        if (run.errand === 'notes') run.notesFailure = { cause };
        else if (!run.triage.failed(cause)) throw cause;
      } finally {
        this.#sending = run.errand = undefined;
      }
    }
    if (run.notesFailure) throw run.notesFailure.cause;
    if (run.triage.fault) throw run.triage.fault;
    this.#isFailing = false;
  }

  /** The store was reset, so nothing that is being read may reach it. If it was reset here, the database is next. */
  reset(isOwn: boolean): void {
    if (isOwn) this.#resets.request();
    this.#inheritance &&= { ...this.#inheritance, isResetSince: true };
    this.#seen = undefined;
    this.#database.interrupt();
  }

  /** Commits what is unsaved before returning, for a page that may never run again. */
  leave(): void {
    const tab = {
      database: this.#database,
      replica: this.#replica,
      resets: this.#resets,
      identities: this.#identities,
      version: this.#settings.version,
      seen: this.#seen,
      sending: this.#sending,
      isFailing: this.#isFailing,
    };
    if (this.#parting.leave(tab)) this.#events.onSaved();
  }

  /** Closes the database, and returns what is left for another exchange to do. */
  close(): Legacy {
    this.#database.close();
    const { backlog, hasSeeded } = this.#replica;
    return {
      backlog,
      hasSeeded,
      resets: this.#resets,
      parting: this.#parting,
      hasMissedReset: this.#hasMissedReset,
    };
  }

  /** Puts the work that an earlier exchange left unsaved beneath this one's. */
  #adopt({ backlog, resets, parting, hasSeeded, hasMissedReset }: Legacy): void {
    const { isResetSince } = this.#inheritance!;
    this.#inheritance = undefined;
    if (isResetSince) return void (this.#resets.pending ??= resets.pending);
    this.#resets = resets;
    this.#parting = parting;
    for (const group of this.#replica.backlog.groups()) backlog.add(group.map(({ change }) => change));
    Object.assign(this.#replica, { backlog, hasSeeded });
    if (hasMissedReset) this.#repeatReset();
  }

  #repeatReset(): void {
    this.#hasMissedReset = this.#replica.isDetached;
    this.#seen = undefined;
    this.#replica.repeatReset();
  }

  #confirm({ header, hasWritten }: Outcome): void {
    if (header) this.#resets.enter(header.resetAt);
    if (header && this.#sending?.backlog === this.#replica.backlog) this.#seen = header;
    this.isLoaded ||= header !== undefined;
    this.#sending?.backlog.confirm(this.#sending.filed);
    if (hasWritten) this.#events.onSaved();
  }

  async #level(access: Access, run: Run): Promise<Outcome> {
    this.#sending = run.errand = undefined;
    const meta = await readMeta(access);
    const canWrite = access.mode === 'readwrite';
    if (meta.header) this.#resets.giveWayTo(meta.header);
    if (this.#resets.pending) return canWrite ? this.#wipe(access, run, this.#resets.pending) : MUST_WRITE;

    const header = this.#admit(meta);
    if (!header) {
      // A database that was deleted while in use stays deleted until there is something to save.
      if (this.isLoaded && !this.isUnsaved) return {};
      return canWrite ? this.#create(access, run, meta) : MUST_WRITE;
    }
    const footing = { header, isIntact: meta.isIntact };
    const isOutdated = header.version < this.#settings.version;
    if (!canWrite && (isOutdated || !meta.isIntact || meta.notes.length > 0)) return MUST_WRITE;

    if (meta.notes.length > 0 && !run.notesFailure) {
      run.errand = 'notes';
      if (await takeNotes(access, footing, meta.notes, this.#identities)) return PREPARED;
      run.errand = undefined;
    }
    if (isOutdated) {
      // After the migration, the notes would be of no use.
      if (run.notesFailure) throw run.notesFailure.cause;
      await migrate(access, footing, this.#settings, this.#replica.tables, this.#identities);
      return PREPARED;
    }
    this.#parting.confirmIfTaken(header, meta.notes);
    await this.#read(access, footing);
    return canWrite ? this.#save(access, run, footing, meta) : {};
  }

  /** The header, unless the database is new. Follows another tab's reset, even if it then refuses the database. */
  #admit({ header, isDamaged }: Meta): Header | undefined {
    const { name, version } = this.#settings;
    if (isDamaged)
      throw refusal(name, 'has a damaged header. Delete it to start again, or choose another name.');
    if (!header) return undefined;
    const isReset = hasEnded(this.#resets.era, header);
    this.#resets.enter(header.resetAt);
    if (isReset) this.#repeatReset();
    if (header.version <= version) return header;
    throw refusal(
      name,
      `is at version ${header.version}, which is newer than this code's ${version}. Reload to get the newer code.`,
    );
  }

  #wipe(access: Access, run: Run, resetAt: number): Outcome {
    deleteEverything(access);
    this.#replica.load(new Map());
    const { header, isIntact } = blank(this.#settings.version, resetAt);
    const isSeeded = this.#replica.hasInitial;
    return this.#save(access, run, { header: { ...header, isSeeded }, isIntact }, { notes: [] });
  }

  #create(access: Access, run: Run, meta: Meta): Outcome {
    this.#replica.seed();
    const outcome = this.#save(
      access,
      run,
      blank(this.#settings.version, this.#resets.era.resetAt ?? 0),
      meta,
    );
    return { ...outcome, isUnfinished: meta.notes.length > 0 };
  }

  async #read(access: Access, { header, isIntact }: Footing): Promise<void> {
    const { backlog, hasSeeded, tables } = this.#replica;
    const seen = isIntact && this.#seen?.instance === header.instance ? this.#seen : undefined;
    const logged = seen && (await readLog(access, seen.revision, header.revision));
    if (logged) {
      this.#replica.catchUp(await readUpdates(access, logged, this.#identities));
    } else {
      const everSaved = hasSeeded && isIntact ? await readLog(access, 0, header.revision) : undefined;
      const database = await load(access, header, [...tables.keys()], this.#identities, this.#events);
      this.#stopIfReset(backlog);
      if (header.resetAt !== 0 && !header.isSeeded) this.#replica.noteUnseeded();
      this.#replica.load(database, everSaved);
    }
    this.#stopIfReset(backlog);
    this.#seen = header;
    this.isLoaded = true;
  }

  /** A listener may reset the store while rows are being handed to it. The transaction then starts again. */
  #stopIfReset(backlog: Batch['backlog']): void {
    if (backlog !== this.#replica.backlog) throw new KeyfoldError('storage', 'The store was reset.');
  }

  #save(
    access: Access,
    run: Run,
    { header, isIntact }: Footing,
    { notes, isQuiet }: Pick<Meta, 'notes' | 'isQuiet'>,
  ): Outcome {
    const { backlog } = this.#replica;
    const { triage } = run;
    triage.isFounding = header.revision === 0;
    // A database that is yet to be made has no row to free, and another tab may make it with the row.
    const filed = triage.select(triage.isFreeing && triage.isFounding ? [] : backlog.groups());
    const updates = filed.map(({ change }) => this.#replica.updateFor(change));
    this.#sending = { backlog, filed };
    if (updates.length > 0) this.#parting.withdraw(access, notes);
    if (triage.isFreeing) {
      if (updates.length > 0) deleteRows(access, updates);
      return { hasWritten: updates.length > 0 || this.#resets.pending !== undefined };
    }
    if (updates.length === 0 && !triage.isProbing) {
      if (isIntact) return {};
      if (header.revision > 0) run.errand = 'mending';
    }
    const sizes = new Map([...header.sizes, ...this.#replica.orders.sizes]);
    const written = writeSave(access, { header: { ...header, sizes }, isIntact }, updates, this.#identities);
    if (!isQuiet && notes.length === 0) markQuiet(access);
    return { hasWritten: true, header: written };
  }
}
