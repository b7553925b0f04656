import { KeyfoldError } from 'keyfold';
import { Aliases, type Event, type Ledger, type State } from '../../ledger/src/index.js';
import { Echoes } from './echoes.js';
import { Recording, type Moment, type Step, type TableEdits } from './recording.js';
import { renamedStep } from './renamed-step.js';
import { Reversal } from './reversal.js';
import { Strangers } from './strangers.js';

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
  readonly #steps: Record<Direction, Step[]> = { undo: [], redo: [] };
  /** The open step: its latest commits, and those that an ignored commit has cut off from them. */
  #latest: { readonly recording: Recording; state: State } | undefined;
  #earlier: TableEdits[] = [];
  #isOpen = false;
  /** The step whose failure the caller has just been told of. */
  #refused: Step | undefined;
  /** Grows whenever the steps change. */
  revision = 0;

  constructor(ledger: Ledger, limit: number) {
    this.#ledger = ledger;
    this.aliases = new Aliases(ledger.store);
    this.#limit = limit;
  }

  get #now(): Moment {
    return { aliases: this.aliases.count, arrivals: this.#strangers.time };
  }

  /** Takes note of any transaction, whether it is a step or not. */
  hear(event: Event): void {
    if (event.kind === 'reset') return this.clear();
    if (event.confirms) this.aliases.add(event.confirms.ids);
    if (this.can('undo') || this.can('redo')) this.#strangers.hear(event, this.#ledger);
  }

  can(direction: Direction): boolean {
    return this.#steps[direction].length > 0 || (direction === 'undo' && this.#isOpen);
  }

  /** Adds a user's edit to the open step, unless it comes to nothing or `isIgnored` says so. */
  record(event: Event, isIgnored: () => unknown): void {
    if (this.#limit === 0) return;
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
      if (step.length === 0 || isIgnored()) return;
      this.#open();
      this.#finishLatest();
      this.#earlier.push(...step);
    } else if (hasChanges && !isIgnored()) {
      this.#open();
      if (this.#latest?.state !== commit.previous) {
        this.#finishLatest();
        this.#latest = { recording: new Recording(tables, commit.previous, this.#now), state: commit.state };
      }
      this.#latest.state = commit.state;
      this.#latest.recording.add(event);
      if (this.#ledger.hasProposals) this.#echoes.noteStep(event);
    }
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
    try {
      ledger.transact({ kind: 'amend', label: direction, origin: 'history' }, (tx, puts) => {
        // The way back is recorded from what is really written, so it restores ignored changes too.
        const recording = new Recording(ledger.tables, ledger.state, this.#now);
        for (const put of new Reversal(ledger, tx, recording, this.#strangers).run(
          renamedStep(step, this.aliases),
        ))
          puts.push(put);
        const opposite = recording.finish(tx);
        // The steps move before the commit, because its listeners may read them, write or undo again.
        from.pop();
        if (opposite.length > 0) to.push(opposite);
        this.#refused = undefined;
        this.revision++;
      });
    } catch (error) {
      // Keys and references are checked last. No listener has run, so the steps can simply move back.
      from[saved.from - 1] = step;
      to.length = saved.to;
      this.revision = saved.revision;
      throw error;
    }
  }
}

function refusal(direction: Direction, cause: KeyfoldError): KeyfoldError {
  const advice = `The store is as it was. Call ${direction} again to retry; the step is skipped if it still fails.`;
  const { code, name: _name, ...place } = cause;
  return new KeyfoldError(code, `Cannot ${direction}. ${cause.message}\n${advice}`, { ...place, cause });
}
