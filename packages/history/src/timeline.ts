import { KeyfoldError, type Commit, type Transaction } from 'keyfold';
import type { UnknownTables } from 'keyfold/extend';
import { Aliases, type Event, type Ledger, type Put, type State } from '../../ledger/src/index.js';
import { standing, stillBeneath, withoutDropped, writesOf, type Dropped } from './dropped-writes.js';
import { Echoes } from './echoes.js';
import { Recording, type Moment, type Step, type TableEdits } from './recording.js';
import { renamedStep } from './renamed-step.js';
import { Reversal } from './reversal.js';
import { Strangers } from './strangers.js';
import type { Writer } from './types.js';

/** Which way to go, and the label of the commit that does it. */
export type Direction = 'undo' | 'redo';

/** The steps that can be undone and redone, and the one that is still being made. */
export class Timeline {
  /** The temporary ids that became the server's while there were steps. */
  readonly aliases: Aliases;
  readonly #ledger: Ledger;
  readonly #strangers = new Strangers();
  readonly #echoes = new Echoes();
  readonly #limit: number;
  readonly #writer: Writer<UnknownTables> | undefined;
  /** Set while an undo or redo is being written: what to do if the writer takes it back. */
  #takeBack: (() => void) | undefined;
  readonly #steps: Record<Direction, Step[]> = { undo: [], redo: [] };
  /** The open step: its latest commits, and those that an ignored commit has cut off from them. */
  #latest: { readonly recording: Recording; state: State } | undefined;
  #earlier: TableEdits[] = [];
  #isOpen = false;
  #serial = 0;
  #dropped: Dropped[] = [];
  /** The step whose failure the caller has just been told of. */
  #refused: Step | undefined;
  /** Grows whenever the steps change. */
  revision = 0;

  constructor(ledger: Ledger, limit: number, writer: Writer<UnknownTables> | undefined) {
    this.#writer = writer;
    this.#ledger = ledger;
    this.aliases = new Aliases(ledger.store);
    this.#limit = limit;
  }

  get #now(): Moment {
    return { serial: this.#serial++, aliases: this.aliases.count, arrivals: this.#strangers.time };
  }

  /** Takes note of any transaction. A user's edit joins the open step, unless `isIgnored` says otherwise. */
  hear(event: Event, isIgnored: () => unknown): void {
    if (event.kind === 'reset') return this.clear();
    if (event.confirms) this.aliases.add(event.confirms.ids);
    // A writer's writes are the only steps, and its own add may well come back from the tab that sent it.
    if (this.#writer || this.#limit === 0) return;
    if (this.can('undo') || this.can('redo')) this.#strangers.hear(event, this.#ledger);
    const isStep = event.kind === 'edit' && this.#record(event, isIgnored);
    if (!this.#ledger.hasProposals) this.#echoes.forget();
    else if (isStep) this.#echoes.noteStep(event);
    else if (event.kind !== 'amend') this.#echoes.noteUnrecorded(event);
  }

  can(direction: Direction): boolean {
    return this.#steps[direction].length > 0 || (direction === 'undo' && this.#isOpen);
  }

  /** Adds an edit to the open step, unless it comes to nothing or is ignored, and says whether it did. */
  #record(event: Event, isIgnored: () => unknown): boolean {
    const { commit, confirms } = event;
    const { tables } = this.#ledger;
    const hasChanges = commit.state !== commit.previous || event.aside.length > 0;
    if (confirms) {
      const moment = this.#now;
      const earlier = { ...moment, aliases: moment.aliases - confirms.ids.length };
      const own = new Recording(tables, commit.previous, moment).add(event).finish(commit.state);
      const shown = new Recording(tables, confirms.shown.previous, earlier)
        .add({ commit: confirms.shown, aside: [] })
        .finish(confirms.shown.state);
      const step = this.#echoes.complete(own, renamedStep(shown, this.aliases), event, moment);
      if (step.length === 0 || isIgnored()) return false;
      this.#open();
      this.#finishLatest();
      this.#earlier.push(...step);
    } else {
      if (!hasChanges || isIgnored()) return false;
      this.#open();
      if (this.#latest?.state !== commit.previous) {
        this.#finishLatest();
        this.#latest = { recording: new Recording(tables, commit.previous, this.#now), state: commit.state };
      }
      this.#latest.state = commit.state;
      this.#latest.recording.add(event);
    }
    return true;
  }

  /** Adds one of the writer's writes to the open step. Gives what to call if it is taken back. */
  recordWrite(commit: Commit<UnknownTables>, isIgnored: () => unknown): (() => void) | undefined {
    const takeBack = this.#takeBack;
    this.#takeBack = undefined;
    if (takeBack || this.#limit === 0) return takeBack;
    const write = { serial: this.#serial, isDropped: false };
    const recording = new Recording(this.#ledger.tables, commit.previous, { ...this.#now, writes: [write] });
    const step = recording.add({ commit, aside: [] }).finish(commit.state);
    if (isIgnored()) return () => this.#noteDropped(step);
    this.#open();
    this.#earlier.push(...step);
    return () => {
      write.isDropped = true;
      this.#dropWrites();
      this.#noteDropped(step);
    };
  }

  /** Ends the open step, and drops it if its commits cancelled out. */
  closeStep(): void {
    if (!this.#isOpen) return;
    this.#finishLatest();
    this.#isOpen = false;
    if (this.#earlier.length === 0) this.revision++;
    else if (this.#steps.undo.push(this.#earlier) > this.#limit) this.#steps.undo.shift();
    this.#earlier = [];
  }

  /** Reverts the last step in a direction. One that fails twice running is dropped, or it would bar the rest. */
  travel(direction: Direction): void {
    this.closeStep();
    const steps = this.#steps[direction];
    for (let step = steps.at(-1); step; step = steps.at(-1)) {
      const isRetry = step === this.#refused;
      try {
        return this.#revert(direction, step);
      } catch (error) {
        if (!(error instanceof KeyfoldError) || error.code === 'misuse' || error.code === 'limit')
          throw error;
        this.#refused = step;
        if (!isRetry) throw refusal(direction, error);
        steps.pop();
        this.revision++;
      }
    }
  }

  clear(): void {
    if (this.can('undo') || this.can('redo')) this.revision++;
    this.#steps.undo = [];
    this.#steps.redo = [];
    this.#earlier = [];
    this.#isOpen = false;
    this.#dropped = [];
    this.aliases.clear();
    this.#latest = this.#refused = undefined;
  }

  #open(): void {
    if (!this.#isOpen) this.revision++;
    this.#isOpen = true;
    this.#steps.redo = [];
    this.#refused = undefined;
  }

  #finishLatest(): void {
    for (const edits of this.#latest?.recording.finish(this.#latest.state) ?? []) this.#earlier.push(edits);
    this.#latest = undefined;
  }

  #revert(direction: Direction, step: Step): void {
    const ledger = this.#ledger;
    const from = this.#steps[direction];
    const to = this.#steps[direction === 'undo' ? 'redo' : 'undo'];
    const saved = { from: from.length, to: to.length, revision: this.revision };
    const writer = this.#writer;
    const revert = (tx: Transaction<UnknownTables>, puts: Put[] = []): void => {
      // The way back is recorded from what is really written, so it restores ignored changes too.
      const recording = writer
        ? new Recording(ledger.tables, ledger.store.getState(), { ...this.#now, writes: writesOf(step) })
        : new Recording(ledger.tables, ledger.state, this.#now);
      const reversal = new Reversal(ledger, tx, recording, this.#strangers);
      reversal.reachesAside = !writer;
      const current = withoutDropped(renamedStep(step, this.aliases), this.#dropped, this.aliases);
      for (const put of reversal.run(current)) puts.push(put);
      const opposite = recording.finish(tx);
      // The steps move before the commit, because its listeners may read them, write or undo again.
      from.pop();
      if (opposite.length > 0) to.push(opposite);
      this.#refused = undefined;
      this.revision++;
      this.#takeBack = () => this.#restore(direction, step, opposite, saved.from - 1);
    };
    try {
      if (writer) writer.transact(revert, { label: direction, exact: true });
      else ledger.transact({ kind: 'amend', label: direction, origin: 'history' }, revert);
    } catch (error) {
      // Keys and references are checked last. No listener has run, so the steps can simply move back.
      from[saved.from - 1] = step;
      to.length = saved.to;
      this.revision = saved.revision;
      throw error;
    } finally {
      this.#takeBack = undefined;
    }
  }

  /** After an undo or redo was taken back, its step is again where it was, unless the user has moved on. */
  #restore(direction: Direction, step: Step, opposite: Step, position: number): void {
    const to = this.#steps[direction === 'undo' ? 'redo' : 'undo'];
    this.#noteDropped(opposite);
    if (!to.includes(opposite)) return;
    to.splice(to.indexOf(opposite), 1);
    this.#steps[direction].splice(position, 0, step);
    this.#dropWrites();
  }

  #noteDropped(step: Step): void {
    for (const part of step) this.#dropped.push({ ...part, until: this.#serial });
    // Newest first, since that is where a step that needs one is likely to be.
    const parts = [...this.#steps.undo, ...this.#steps.redo, this.#earlier].flat().reverse();
    this.#dropped = stillBeneath(this.#dropped, parts);
  }

  #dropWrites(): void {
    for (const direction of ['undo', 'redo'] as const) {
      this.#steps[direction] = this.#steps[direction].map(standing).filter((step) => step.length > 0);
    }
    this.#earlier = [...standing(this.#earlier)];
    this.#isOpen &&= this.#earlier.length > 0;
    this.revision++;
  }
}

function refusal(direction: Direction, cause: KeyfoldError): KeyfoldError {
  const advice = `The store is as it was. Call ${direction} again to retry; the step is skipped if it still fails.`;
  const { code, name: _name, ...place } = cause;
  return new KeyfoldError(code, `Cannot ${direction}. ${cause.message}\n${advice}`, { ...place, cause });
}
