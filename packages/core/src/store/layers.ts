import { Transition, type State } from '../tables/state.js';
import { Draft } from '../transactions/draft.js';
import { finish } from '../transactions/finish.js';

export type Write<Result = unknown> = (draft: Draft) => Result;

/** What one change did to each layer. */
export interface Advance {
  readonly confirmed: Transition;
  readonly visible: Transition;
  /** What pending writes threw on replay. They have been dropped. */
  readonly errors: readonly unknown[];
}

const NO_ERRORS: readonly unknown[] = [];

/** The confirmed state, the optimistic writes pending above it, and the state that they add up to. */
export class Layers {
  confirmed: State;
  visible: State;
  /** The transaction under way, which any other write joins. */
  draft: Draft | undefined;
  readonly #pending = new Set<Write>();

  constructor(state: State) {
    this.confirmed = this.visible = state;
  }

  /** Runs a transaction on a state and returns the state that it makes. Neither layer changes. */
  run(base: State, write: Write, exact?: boolean): State {
    const layers =
      this.visible === this.confirmed && base === this.visible ? undefined : [this.visible, this.confirmed];
    const draft = (this.draft = new Draft(base, exact, layers));
    try {
      write(draft);
      return finish(draft);
    } finally {
      this.draft = undefined;
    }
  }

  /** Puts a write on top of those pending. */
  addPending(write: Write): Advance {
    const visible = new Transition(this.visible, this.run(this.visible, write));
    this.#pending.add(write);
    this.visible = visible.to;
    return { confirmed: new Transition(this.confirmed, this.confirmed), visible, errors: NO_ERRORS };
  }

  /**
   * Makes a state the confirmed one, drops the pending write that it `settles`, and replays the others over
   * it. Costs those writes, whatever the size of the tables.
   */
  advance(state: State, settles?: Write): Advance {
    if (this.#pending.size === 0 && this.visible === this.confirmed) {
      const transition = new Transition(this.confirmed, state);
      this.confirmed = this.visible = transition.to;
      return { confirmed: transition, visible: transition, errors: NO_ERRORS };
    }

    // Where the confirmed state catches up with the visible one it takes its tables, so the two end up one.
    const confirmed = new Transition(this.confirmed, new Transition(this.visible, state).to);
    const errors: unknown[] = [];
    const wasPending = settles !== undefined && this.#pending.delete(settles);
    const replayed = wasPending || !confirmed.isEmpty ? this.#replay(confirmed.to, errors) : this.visible;
    const visible = new Transition(this.visible, replayed);
    this.confirmed = confirmed.to;
    this.visible = visible.to;
    return { confirmed, visible, errors };
  }

  #replay(base: State, errors: unknown[]): State {
    let state = base;
    for (const write of this.#pending) {
      try {
        state = this.run(state, write);
      } catch (error) {
        this.#pending.delete(write);
        errors.push(error);
      }
    }
    return state;
  }
}
