import { Transition, type State } from '../tables/state.js';
import { Draft, type Keeper } from '../transactions/draft.js';
import { finish } from '../transactions/finish.js';
import { EMPTY } from '../values/kinds.js';
import type { Footprint } from './footprint.js';
import { Proposals, type Proposal, type Write } from './proposals.js';
import { Replay, type Settlement } from './replay.js';

/** What one change did to each layer. */
export interface Advance {
  readonly confirmed: Transition;
  readonly visible: Transition;
  /** What pending writes threw on replay. They have been dropped. */
  readonly errors: readonly unknown[];
}

/** The confirmed state, the optimistic writes pending above it, and the state that they add up to. */
export class Layers {
  confirmed: State;
  visible: State;
  /** The transaction under way, which any other write joins. */
  draft: Draft | undefined;
  proposals = new Proposals();
  keeper: Keeper | undefined;

  constructor(state: State) {
    this.confirmed = this.visible = state;
  }

  /** Runs a transaction on a state and returns the state that it makes. Neither layer changes. */
  run(base: State, write: Write, exact?: boolean, reader?: Footprint): State {
    const layers =
      this.visible === this.confirmed && base === this.visible ? undefined : [this.visible, this.confirmed];
    const draft = (this.draft = new Draft(base, exact, layers));
    draft.reader = reader;
    draft.keeper = this.keeper;
    try {
      write(draft);
      return finish(draft);
    } finally {
      this.draft = undefined;
    }
  }

  /** Puts a write on top of those pending. */
  propose(proposal: Proposal): Advance {
    const visible = (proposal.shown = new Replay(this, this.confirmed).show(proposal, this.visible));
    this.proposals.live.add(proposal);
    this.visible = visible.to;
    return { confirmed: new Transition(this.confirmed, this.confirmed), visible, errors: EMPTY };
  }

  /**
   * Makes a state the confirmed one, drops the pending write that it settles, and replays those that the change
   * concerns. Costs the change and those writes, whatever the size of the tables and however many others wait.
   */
  advance(state: State, settlement?: Settlement): Advance {
    const { size } = this.proposals.live;
    if (!settlement && size === 0 && this.visible === this.confirmed) {
      const transition = new Transition(this.confirmed, state);
      this.confirmed = this.visible = transition.to;
      return { confirmed: transition, visible: transition, errors: EMPTY };
    }

    // Where the confirmed state catches up with the visible one it takes its tables, so the two end up one.
    const confirmed = new Transition(
      this.confirmed,
      size > 1 ? state : new Transition(this.visible, state).to,
    );
    const replay = new Replay(this, confirmed.to);
    const visible = new Transition(this.visible, replay.after(confirmed, settlement));
    this.confirmed = confirmed.to;
    this.visible = visible.to;
    return { confirmed, visible, errors: [...replay.failures.values()] };
  }
}
