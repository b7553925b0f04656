import type { Commit, Key, Pending, Transaction } from 'keyfold';
import { deepEqual, type Inspector, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import {
  Aliases,
  EntityMap,
  ledgerOf,
  merge,
  propose,
  verbatim,
  type NewId,
} from '../../ledger/src/index.js';
import { mentionedBy, renamed, sameId } from './changes.js';
import type { AnyChange } from './format.js';
import { place } from './places.js';
import type { Entry, Queue } from './queue.js';

export type Tx = Transaction<UnknownTables>;
export type Write = (tx: Tx) => unknown;

/** Shows each entry of a queue as an optimistic write, and ends those writes. */
export class Display {
  readonly #inspector: Inspector;
  readonly #ledger;
  readonly #queue: Queue;
  /** For a temporary id, the entity that seems to be its echo. It is a guess, so it is never sent or stored. */
  readonly #echoes = new EntityMap<NewId>();

  constructor(inspector: Inspector, queue: Queue) {
    this.#inspector = inspector;
    this.#ledger = ledgerOf(inspector.store);
    this.#queue = queue;
  }

  /** Lays an entry over all the others. If it was shown already, it is never off the screen meanwhile. */
  show(entry: Entry): void {
    const { key, label } = entry.mutation;
    const earlier = entry.layer;
    const layer = this.#propose(
      (tx) => this.#write(tx, entry, this.#echoesFor(tx, entry), true),
      label,
      entry,
    );
    // A listener may have dropped it already.
    if (this.#queue.get(key)) entry.layer = layer;
    else layer.rollback();
    earlier?.rollback();
  }

  /**
   * The entities that are shown in place of those that queued mutations add. A mutation may be shown for a while
   * after it has left the queue. Costs the echoes, of which there are few.
   */
  get echoes(): NewId[] {
    return this.#echoes.values().filter(({ table, from }) => this.#queue.isPending(table, from));
  }

  hide(entry: Entry): void {
    this.#forgetEchoes(entry);
    entry.layer?.rollback();
    entry.layer = undefined;
  }

  /**
   * Confirms `write` in an entry's place, or failing that its own changes, or failing that nothing: the server
   * has the mutation, whatever this store makes of it. Gives the commit.
   */
  confirm(
    entry: Entry,
    ids: readonly NewId[],
    write: Write | undefined,
    onError?: (error: unknown) => void,
  ): Commit<UnknownTables> | undefined {
    const layer = entry.layer ?? this.#propose(() => {}, entry.mutation.label, entry);
    let commit: Commit<UnknownTables> | undefined;
    const unfollow = this.#ledger.follow((event) => void (commit ??= event.commit));
    this.#forgetEchoes(entry);
    for (const attempt of [write, (tx: Tx) => this.#write(tx, entry, ids, false), () => {}]) {
      try {
        if (attempt) layer.confirm(attempt, { ids });
        if (attempt) break;
      } catch (error) {
        if (attempt === write) onError?.(error);
        else if (this.#outlivesRemoval(entry)) this.#inspector.reportError(error);
      }
    }
    unfollow();
    layer.rollback();
    return commit;
  }

  /** Whether the store still has something that an entry removed, which would come back on screen unexplained. */
  #outlivesRemoval({ mutation }: Entry): boolean {
    const state = this.#inspector.store.getConfirmedState();
    return mutation.changes.some(({ table, id, after }) => !after && state[table]?.has(id));
  }

  #propose(write: Write, label: string | undefined, { onSettled }: Entry): Pending<UnknownTables> {
    return propose(this.#inspector.store, write, { label, isAmendment: !onSettled });
  }

  /** Makes an entry's changes field by field. To be shown it must apply whole, and then throws if it cannot. */
  #write(tx: Tx, { mutation, places }: Entry, ids: readonly NewId[], isWhole: boolean): void {
    const { store, tables } = this.#inspector;
    const aliases = new Aliases(store);
    aliases.add(ids);
    const changes = ids.length > 0 ? renamed(tables, aliases, mutation.changes) : mutation.changes;
    verbatim(store, () => {
      changes.forEach(({ table, id, before, after }, at) => {
        const rows = tx[table]!;
        if (!after) return void rows.remove(id);
        const aside = this.#ledger.asideOf(table, id);
        const current = rows.get(id) ?? (aside?.reason === 'evicted' ? aside.entity : undefined);
        if (before && !current) return void (isWhole && rows.update(id, {}));
        // What is found under the server's id is the server's version of this very add.
        const isEchoed = !before && current && !sameId(id, mutation.changes[at]!.id);
        rows.set(
          (isEchoed ? merge({}, current, after) : merge(before ?? {}, after, current ?? after)) as never,
        );
      });
      place(tx, places, (table, id) => aliases.idOf(table, this.#queue.aliases.idOf(table, id)));
    });
  }

  /** Looks for echoes of what an entry adds, and gives all that concern it, so that later edits stay on screen. */
  #echoesFor(tx: Tx, entry: Entry): NewId[] {
    const { changes } = entry.mutation;
    for (const change of changes) {
      if (change.before) continue;
      const echo = this.#findEcho(tx, change, changes);
      if (echo === undefined) this.#echoes.delete(change.table, change.id);
      else this.#echoes.set(change.table, change.id, { table: change.table, from: change.id, to: echo });
    }
    return (this.#echoes.size > 0 ? mentionedBy(this.#inspector.tables, changes) : []).flatMap(
      ([table, from]) => {
        const to = this.#echoes.get(table, from)?.to;
        // Reading the temporary id has this write replayed when the echo is no longer a guess.
        return to === undefined || tx[table]!.has(from) ? [] : { table, from, to };
      },
    );
  }

  /** An echo has one of the entity's unique keys. Unlike a rival for that key, it has most of its other values too. */
  #findEcho(tx: Tx, { table, id, after }: AnyChange, changes: readonly AnyChange[]): Key | undefined {
    const info = this.#inspector.tables.get(table)!;
    const fields = Object.entries(after!);
    for (const index of info.indexes) {
      for (const key of index.unique ? index.keysOf(after!) : []) {
        const holder = (tx[table]!.by as UniqueIndexes)[index.name]!.get(key);
        if (!holder || tx[table]!.has(id)) continue;
        const echo = info.idOf(holder);
        const isAlike =
          2 * fields.filter(([name, value]) => deepEqual(holder[name], value)).length >= fields.length;
        if (isAlike && !changes.some((other) => other.table === table && sameId(other.id, echo))) return echo;
      }
    }
    return undefined;
  }

  #forgetEchoes({ mutation }: Entry): void {
    for (const { table, id, before } of mutation.changes) if (!before) this.#echoes.delete(table, id);
  }
}

type UniqueIndexes = Record<string, { get(key: Key): UnknownEntity | undefined }>;
