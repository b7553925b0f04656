import { Transition, type State } from '../tables/state.js';
import { Draft } from '../transactions/draft.js';
import { TableDraft } from '../transactions/table-draft.js';
import { deepEqual } from '../values/equal.js';
import { changesOf, Footprint, type TableChange } from './footprint.js';
import { graft } from './graft.js';
import { inOrder, type Proposal, type Proposals, type Write } from './proposals.js';

/** How a commit ends an optimistic write. */
export interface Settlement {
  readonly proposal: Proposal;
  /** Whether the commit is that very write, made again on the confirmed state. */
  readonly isVerbatim: boolean;
  /** Brings the other writes up to date with any new ids, and takes the locks of the old ones. */
  readonly rename?: (news: Footprint) => void;
}

interface Host {
  readonly visible: State;
  readonly proposals: Proposals;
  run(base: State, write: Write, exact: boolean, reader: Footprint): State;
}

/** Works out what pending writes show over one confirmed state, running as few of them as it can. */
export class Replay {
  /** The writes that threw, and what. */
  readonly failures = new Map<Proposal, unknown>();
  readonly #host: Host;
  readonly #base: State;
  /** The entities that the visible state may have wrong. */
  #stale: TableChange[] = [];
  /** What the runs so far have locked. */
  readonly #footprints: Footprint[] = [];

  constructor(host: Host, base: State) {
    this.#host = host;
    this.#base = base;
  }

  /** The visible state after a change of the confirmed one. */
  after(confirmed: Transition, settlement?: Settlement): State {
    const { proposals, visible } = this.#host;
    const news = new Footprint();
    const shown = settlement?.proposal.changes;
    const isOldest = proposals.live.values().next().value === settlement?.proposal;
    if (settlement) {
      proposals.live.delete(settlement.proposal);
      proposals.file(settlement.proposal);
      settlement.rename?.(news);
    }
    if (proposals.live.size === 0) return this.#base;

    const [changes, unmatched] = [changesOf(confirmed), new Map(shown)];
    // The others were made on top of the oldest, so what it confirms as it was shown is no news to them.
    for (const [hash, own] of isOldest ? unmatched : []) {
      const change = changes.get(hash);
      const isPlaced = own.after && (!own.before || own.moved || change?.moved);
      if (!change || !deepEqual(own.after, change.after) || (isPlaced && !settlement!.isVerbatim)) continue;
      changes.delete(hash);
      unmatched.delete(hash);
    }
    this.#stale = [...changes.values(), ...unmatched.values()];
    for (const change of this.#stale) news.change(this.#base.tables[change.table]!.spec, change);

    let concerned = proposals.concernedBy(news);
    let source = this.#runAll(concerned);
    // On new data a write may go where it did not before, among writes that it was thought not to concern.
    if (proposals.clashBeyond(this.#footprints, concerned))
      source = this.#runAll((concerned = proposals.live));
    for (const proposal of this.failures.keys()) proposals.live.delete(proposal);

    const draft = new Draft(visible, true);
    source.tables.forEach((data, table) => {
      const stale = this.#stale.filter((change) => change.table === table);
      if (!proposals.clashBeyond([new Footprint().readAll(data.spec)], concerned)) draft.swap(table, data);
      else graft(new TableDraft(draft, table), data, this.#base.tables[table]!, stale);
    });
    return draft.toState();
  }

  /** Runs a pending write on a state, and files it under its locks. */
  show(proposal: Proposal, state: State): Transition {
    const footprint = new Footprint();
    this.#footprints.push(footprint);
    const transition = new Transition(state, this.#host.run(state, proposal.write, false, footprint));
    const changes = changesOf(transition);
    for (const [hash, change] of changes) {
      const { spec, rows } = this.#base.tables[change.table]!;
      const earlier = proposal.changes.get(hash);
      footprint.change(spec, change);
      if (change.before) continue;
      // Bringing back what another write removed is a move. A new add has yet to find its place among the others.
      if (rows.get(change.id)) footprint.readAll(spec);
      if (!earlier || earlier.before) this.#footprints.push(new Footprint().readAll(spec));
    }
    proposal.changes = changes;
    this.#host.proposals.file(proposal, footprint);
    return transition;
  }

  #runAll(proposals: Set<Proposal>): State {
    let state = this.#base;
    this.failures.clear();
    for (const proposal of inOrder(proposals)) {
      for (const change of proposal.changes.values()) this.#stale.push(change);
      try {
        state = this.show(proposal, state).to;
        for (const change of proposal.changes.values()) this.#stale.push(change);
      } catch (error) {
        this.failures.set(proposal, error);
      }
    }
    return state;
  }
}
