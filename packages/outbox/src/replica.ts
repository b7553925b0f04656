import type { Key } from 'keyfold';
import type { Inspector } from 'keyfold/extend';
import { Aliases, EntityMap, ledgerOf, verbatim, type NewId, type State } from '../../ledger/src/index.js';
import { renamed, sameId, type Rebase } from './changes.js';
import type { CheckedAnswer } from './checks.js';
import { Display, type Write } from './display.js';
import { applyEffects, effectsOf } from './effects.js';
import type { Outcome, StoredMutation } from './format.js';
import { place, placesOf } from './places.js';
import { Queue, type AnyMutation, type Entry } from './queue.js';
import type { Settlement } from './types.js';

/** An outcome that was reached in this tab, and that the others have yet to be told. */
export interface Ending {
  readonly entry: Entry;
  outcome: Outcome;
  /** Set until the store has saved what was confirmed. The mutation must stay on disk so long. */
  isHeld?: boolean;
  readonly rebase?: Rebase | undefined;
}

interface ReplicaEvents {
  onChange(): void;
  onRefused(refusal: { mutation: AnyMutation; reason: unknown }): void;
}

/** One tab's copy of the queue, and what each turn in a mutation's life does to it and to the store. */
export class Replica {
  readonly queue: Queue;
  readonly endings = new Map<string, Ending>();
  /** Whether the queue is stored, so that endings are worth keeping. */
  isShared = false;
  /** Confirmed in another tab, and shown until the saved rows are in this store. */
  readonly settling = new Set<Entry>();
  /** What the application has removed since the stored queue was last found empty. */
  readonly removed = new EntityMap<true>();

  readonly #inspector: Inspector;
  readonly #ledger;
  readonly #events: ReplicaEvents;
  #display: Display | undefined;

  constructor(inspector: Inspector, events: ReplicaEvents) {
    this.#inspector = inspector;
    this.#ledger = ledgerOf(inspector.store);
    this.#events = events;
    this.queue = new Queue(inspector);
    this.#display = new Display(inspector, this.queue);
  }

  get confirmed(): State {
    return this.#inspector.store.getConfirmedState();
  }

  /** Queues and shows a mutation that was made here. */
  add(entry: Entry): void {
    this.queue.add(entry);
    try {
      this.show(entry);
    } catch (error) {
      this.queue.remove(entry);
      entry.onSettled?.('discarded');
      throw error;
    }
    this.#events.onChange();
  }

  /** The temporary ids whose entities are shown under the ids of their echoes. */
  get echoes(): NewId[] {
    return this.#display?.echoes ?? [];
  }

  isPending(table: string, id: Key): boolean {
    return (
      this.queue.isPending(table, id) ||
      this.echoes.some((echo) => echo.table === table && sameId(echo.to, id))
    );
  }

  show(entry: Entry): void {
    for (const { table, id } of entry.mutation.changes) this.removed.delete(table, id);
    if (this.queue.get(entry.mutation.key)) this.#display?.show(entry);
  }

  /** Takes the server's answer. Resolves once the store has saved it, if it is saved anywhere. */
  async answer(entry: Entry, { isRefusal, refused, ids, write }: CheckedAnswer): Promise<void> {
    if (isRefusal) return this.drop(entry, 'refused', refused);
    const { queue } = this;
    const { tables, reportError } = this.#inspector;
    const { key } = entry.mutation;
    const rebase = this.#dequeue(entry, ids);
    const ending: Ending = { entry, outcome: { key, result: 'confirmed', ids }, isHeld: true, rebase };
    if (this.isShared) this.endings.set(key, ending);
    const changes = renamed(tables, queue.aliases, entry.mutation.changes);
    const commit = this.#display?.confirm(entry, ids, write, reportError);
    entry.onSettled?.('confirmed');
    this.#events.onChange();

    if (this.isShared && !(await this.#ledger.flush()) && commit) {
      const written = { effects: effectsOf(commit, changes), places: placesOf(tables, commit) };
      ending.outcome = { ...ending.outcome, written };
    }
    ending.isHeld = false;
  }

  /** Ends a mutation that the server does not have, and those that need it. */
  drop(entry: Entry, result: Settlement, reason?: unknown): void {
    const [dropped, rebase] = this.queue.drop(entry);
    for (const each of dropped) this.#noteEnding(each, result, reason, each === entry ? rebase : undefined);
    this.#finish(dropped, result, reason);
  }

  /** Takes a mutation from the disk. It is not shown until `show`. */
  receive(
    { revision, mutation, places, adds }: Omit<StoredMutation, 'revision'> & Pick<Entry, 'revision'>,
    isForeign: boolean,
  ): void {
    const known = this.queue.get(mutation.key) ?? this.endings.get(mutation.key)?.entry;
    if (known) return void (known.revision = revision ?? known.revision);
    const entry: Entry = { mutation, places, adds, revision, isForeign, base: this.confirmed };
    // Its tab had not heard of the ids given here. Once it has, it renames even an add, such as a redo's.
    const unheard = new Aliases(this.#inspector.store);
    for (const { outcome } of this.endings.values()) unheard.add(outcome.ids ?? []);
    this.queue.add(entry, unheard);
    // Nor had it heard of what else ended here.
    for (const { entry: ended, rebase, outcome } of this.endings.values()) {
      if (!rebase || !ended.revision || this.queue.survives(entry, rebase)) continue;
      this.#noteEnding(entry, outcome.result, outcome.reason);
      return;
    }
  }

  /** Follows another tab's outcome. `base` is the confirmed state when the disk was last read. */
  follow({ key, result, reason, ids = [], written }: Outcome, base: State): void {
    const { queue } = this;
    const known = queue.get(key);
    const own = this.endings.get(key);
    // That tab's later mutations allow for a drop already, and must not be rebased for it twice.
    if (result === 'confirmed' || own?.outcome.result !== 'confirmed') this.endings.delete(key);
    if (result !== 'confirmed') {
      // Drops in different orders find different dependants. After a race each tab tells of its own, and all go.
      const isRace = [...this.endings.values()].some(({ outcome }) => outcome.result !== 'confirmed');
      if (known && isRace) this.drop(known, result, reason);
      else if (known) this.#finish(queue.drop(known)[0], result, reason);
      return;
    }
    if (own?.outcome.result === 'confirmed') return;

    const entry = known ?? {
      mutation: { key, label: undefined, meta: undefined, changes: [] },
      places: [],
      base,
    };
    this.#dequeue(entry, ids);
    const confirm = (write: Write | undefined): void => {
      if (!this.settling.delete(entry)) return;
      this.#display?.confirm(entry, ids, write);
      entry.onSettled?.(result);
      this.#events.onChange();
    };
    this.settling.add(entry);
    // Even if this tab cannot save, the disk has the answer, and the mutation's own values must not go over it.
    const leaveToDisk = (isSaved?: boolean): void => confirm(isSaved === undefined ? undefined : () => {});
    if (!written) return void this.#ledger.flush().then(leaveToDisk);
    confirm((tx) => {
      verbatim(this.#inspector.store, () => applyEffects(tx, written.effects, entry.base, this.removed));
      place(tx, written.places, (_, id) => id);
    });
  }

  /** Forgets the last user's entries and ids. What it returns tells the application, and so cannot be part of a commit. */
  clear(entries = this.queue.entries): () => void {
    const gone = entries.filter(({ mutation }) => this.queue.get(mutation.key));
    for (const entry of gone) this.queue.remove(entry);
    const settling = [...this.settling];
    this.settling.clear();
    this.queue.forgetIds();
    return () => {
      this.#finish(gone, 'discarded');
      this.#finish(settling, 'confirmed');
    };
  }

  /** Leaves the store alone from now on. What is queued can still be stored. */
  detach(): void {
    const display = this.#display;
    this.#display = undefined;
    for (const entry of [...this.settling, ...this.queue.entries].reverse()) display?.hide(entry);
  }

  #dequeue(entry: Entry, ids: readonly NewId[]): Rebase {
    for (const { rebase } of this.endings.values()) rebase?.follow(ids);
    return this.queue.confirm(entry, ids);
  }

  #noteEnding(entry: Entry, result: Settlement, reason: unknown, rebase?: Rebase): void {
    const { key } = entry.mutation;
    if (this.isShared) this.endings.set(key, { entry, outcome: { key, result, reason }, rebase });
  }

  #finish(entries: readonly Entry[], result: Settlement, reason?: unknown): void {
    // Newest first, so that none is replayed only to be dropped.
    for (const entry of [...entries].reverse()) {
      entry.onSettled?.(result);
      this.#display?.hide(entry);
    }
    this.#events.onChange();
    if (result === 'refused')
      for (const { mutation } of entries) this.#events.onRefused({ mutation, reason });
  }
}
