import { KeyfoldError, type Commit, type Snapshot } from 'keyfold';
import type { Inspector, UnknownTables } from 'keyfold/extend';
import { Recording, type Step, type TableEdits } from './recording.js';
import { revertStep } from './revert-step.js';

/** Which way to go, and the label of the commit that does it. */
export type Direction = 'undo' | 'redo';

type Source = Pick<Inspector, 'store' | 'tables'>;

/** The steps that can be undone and redone, and the one that is still being made. */
export class Timeline {
  readonly #source: Source;
  readonly #limit: number;
  readonly #steps: Record<Direction, Step[]> = { undo: [], redo: [] };
  /** The open step: its latest commits, and those that an ignored commit has cut off from them. */
  #latest: { readonly recording: Recording; state: Snapshot<UnknownTables> } | undefined;
  #earlier: TableEdits[] = [];
  /** The step whose failure the caller has just been told of. */
  #refused: Step | undefined;
  /** Grows whenever the steps change. */
  revision = 0;

  constructor(source: Source, limit: number) {
    this.#source = source;
    this.#limit = limit;
  }

  can(direction: Direction): boolean {
    return this.#steps[direction].length > 0 || (direction === 'undo' && this.#latest !== undefined);
  }

  /** Adds a commit to the open step. */
  record({ previous, state, changes }: Commit<UnknownTables>): void {
    if (this.#limit === 0) return;
    if (!this.#latest) this.revision++;
    if (this.#latest?.state !== previous) {
      this.#finishLatest();
      this.#latest = { recording: new Recording(this.#source.tables, previous), state };
    }
    this.#latest.state = state;
    for (const { table, id, before, after, moved } of changes) {
      this.#latest.recording.touch(table, id, moved || !before || !after);
    }
    this.#steps.redo = [];
    this.#refused = undefined;
  }

  /** Ends the open step, and drops it if its commits cancelled out. */
  closeStep(): void {
    if (!this.#latest) return;
    this.#finishLatest();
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
    this.#latest = this.#refused = undefined;
  }

  #finishLatest(): void {
    for (const edits of this.#latest?.recording.finish(this.#latest.state) ?? []) this.#earlier.push(edits);
    this.#latest = undefined;
  }

  #revert(direction: Direction, step: Step): void {
    const { store, tables } = this.#source;
    const from = this.#steps[direction];
    const to = this.#steps[direction === 'undo' ? 'redo' : 'undo'];
    const saved = { from: from.length, to: to.length, revision: this.revision };
    try {
      store.transact(
        (tx) => {
          // The way back is recorded from what is really written, so it restores ignored changes too.
          const recording = new Recording(tables, store.getConfirmedState());
          revertStep(tx, step, recording);
          const opposite = recording.finish(tx);
          // The steps move before the commit, because its listeners may read them, write or undo again.
          from.pop();
          if (opposite.length > 0) to.push(opposite);
          this.#refused = undefined;
          this.revision++;
        },
        { label: direction, origin: 'history', exact: true },
      );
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
