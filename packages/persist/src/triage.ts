import type { KeyfoldError } from 'keyfold';
import { describeCause, EntityMap } from '../../ledger/src/index.js';
import { cloningObstacle, nameOf, storageObstacle } from '../../storage/src/index.js';
import type { Filed } from './backlog.js';
import { Identities } from './identities.js';
import { entityFault, storageFault } from './storable.js';
import type { Unsaved } from './unsaved.js';

/** What IndexedDB says of a value that it cannot take, such as one that is too large or a file that is gone. */
const VALUE_ERRORS = ['DataCloneError', 'DataError', 'NotFoundError', 'NotReadableError', 'UnknownError'];

/** How many commits one run finds too large before it takes the disk to have room for none. */
const MOST_TOO_LARGE = 8;

/**
 * Chooses what each transaction of one run tries to save, so that a failure holds back as little as it can. It
 * starts with everything. On a full disk it makes the removals alone, which free space. When IndexedDB refuses a
 * value or has no room for it, it halves the commits until it has the one to blame.
 */
export class Triage {
  /** Why the first of the commits that are held back cannot be saved. */
  fault: Error | undefined;
  /** Whether the database is yet to be made. Made with part of `initial`, it would lack the rest for good. */
  isFounding = false;
  readonly #blamed = new EntityMap<Error>();
  /** How many groups to try. None shows whether the database takes anything at all. */
  #limit = Infinity;
  #isDatabaseSound = false;
  #freeing: 'not yet' | 'now' | 'done' = 'not yet';
  /** The groups of the transaction that is running, and whether any that could be saved were left out. */
  #tried: readonly Filed[][] | undefined;
  #hasMore = false;

  /** Whether the transaction must put nothing. */
  get isFreeing(): boolean {
    return this.#freeing === 'now';
  }

  /** Whether the transaction must write even if it has no changes. */
  get isProbing(): boolean {
    return this.#limit === 0;
  }

  /** The changes to try now. */
  select(groups: readonly Filed[][]): Filed[] {
    this.fault = undefined;
    const sound = groups.filter((group) => {
      const fault = this.#faultIn(group);
      this.fault ??= fault;
      return !fault;
    });
    this.#tried = this.isFreeing
      ? sound.filter((group) => group.every(({ change }) => change.entity === undefined))
      : sound.slice(0, this.#limit);
    this.#hasMore = this.#tried.length < sound.length;
    return this.#tried.flat();
  }

  /** The transaction is on disk. Returns whether another must follow. */
  succeeded(): boolean {
    const hasMore = this.#hasMore || this.isFreeing;
    if (this.isFreeing) this.#freeing = 'done';
    if (this.#tried) {
      this.#isDatabaseSound ||= this.isProbing;
      this.#limit = this.isProbing ? Infinity : 2 * this.#limit;
    }
    this.#tried = undefined;
    this.#hasMore = false;
    return hasMore;
  }

  /** The transaction failed. Returns whether another could do better. */
  failed(cause: unknown): boolean {
    const tried = this.#tried ?? [];
    this.#tried = undefined;
    const isFull = nameOf(cause) === 'QuotaExceededError';
    if (isFull && this.#freeing === 'not yet') {
      this.#freeing = 'now';
      return true;
    }
    const maySaveSome = isFull
      ? !this.isFounding && (tried.length > 1 || this.#hasMore) && this.#blamed.size < MOST_TOO_LARGE
      : VALUE_ERRORS.includes(nameOf(cause));
    if (this.isFreeing || tried.length === 0 || !maySaveSome) return false;
    if (nameOf(cause) === 'DataCloneError' && this.#blameUncloneable(tried.flat())) return true;

    if (!this.#isDatabaseSound) this.#limit = 0;
    else if (tried.length > 1) this.#limit = tried.length >> 1;
    else if (isFull) this.#blamed.set(tried[0]![0]!.change.table, tried[0]![0]!.change.id, cause as Error);
    else this.#blameGroup(tried[0]!, cause);
    return true;
  }

  #faultIn(group: readonly Filed[]): Error | undefined {
    for (const { change } of group) {
      const fault = this.#blamed.get(change.table, change.id) ?? faultOf(change);
      if (fault) return fault;
    }
    return undefined;
  }

  #blameUncloneable(filed: readonly Filed[]): boolean {
    const before = this.#blamed.size;
    for (const { change } of filed) {
      const fault = faultOf(change, cloningObstacle);
      if (fault) this.#blamed.set(change.table, change.id, fault);
    }
    return this.#blamed.size > before;
  }

  /** IndexedDB does not say which row it meant. One with a Blob or the like is likelier than plain data. */
  #blameGroup(group: readonly Filed[], cause: unknown): void {
    const identities = new Identities();
    const { table, id } = (group.find(({ change }) => identities.marksOf(change.entity)) ?? group[0]!).change;
    const subject = group.length > 1 ? 'it, or an entity written with it,' : 'it';
    const reason = `${subject} has a value that IndexedDB refused (${describeCause(cause)})`;
    this.#blamed.set(table, id, entityFault(table, id, reason, cause));
  }
}

/** Why the row of a change cannot be saved, if `findObstacle` sees a reason. */
export function faultOf(
  { table, id, entity, copy }: Unsaved,
  findObstacle = storageObstacle,
): KeyfoldError | undefined {
  const fault = storageFault(table, id, entity, findObstacle);
  if (fault || !copy || copy.value === entity || entity === undefined) return fault;
  return storageFault(table, id, copy.value, findObstacle);
}
