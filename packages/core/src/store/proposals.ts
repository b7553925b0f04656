import type { KeyHash } from '../keys/hash.js';
import type { State, Transition } from '../tables/state.js';
import type { Draft } from '../transactions/draft.js';
import { Footprint, type TableChange } from './footprint.js';
import type { CommitOptions, NewId } from './types.js';

export type Write<Result = unknown> = (draft: Draft) => Result;

/** An optimistic write. */
export interface Proposal {
  write: Write;
  readonly options: CommitOptions | undefined;
  readonly serial: number;
  /** Whether `write` takes up new ids by itself. */
  readonly followsIds?: boolean | undefined;
  /** The temporary ids that it names, and that were replaced after it was made. */
  staleIds?: readonly NewId[];
  /** What it did to the visible state when it was made. */
  shown?: Transition;
  /** The confirmed state when it was made. */
  readonly over: State;
  /** What its last run locked and changed. */
  footprint: Footprint;
  changes: ReadonlyMap<KeyHash, TableChange>;
}

/** The optimistic writes that are not yet settled, and which of them hold each lock. */
export class Proposals {
  /** Those that are shown, oldest first. One that threw on replay is not, but keeps its locks: a new id may revive it. */
  live = new Set<Proposal>();
  /** For each lock, those who share it and those who have it exclusively. */
  readonly #holders = new Map<KeyHash, [Set<Proposal>, Set<Proposal>]>();

  /** Whether any is unsettled, even one that is no longer shown. */
  get isAny(): boolean {
    return this.live.size + this.#holders.size > 0;
  }

  /** Replaces a proposal's locks. */
  file(proposal: Proposal, footprint = new Footprint()): void {
    for (const [lock, isExclusive] of proposal.footprint.locks) {
      const holders = this.#holders.get(lock)!;
      holders[+isExclusive]!.delete(proposal);
      if (holders[0].size + holders[1].size === 0) this.#holders.delete(lock);
    }
    proposal.footprint = footprint;
    for (const [lock, isExclusive] of footprint.locks) {
      if (!this.#holders.has(lock)) this.#holders.set(lock, [new Set(), new Set()]);
      this.#holders.get(lock)![+isExclusive]!.add(proposal);
    }
  }

  /** Those whose locks clash with a footprint's. With `asked`, no set of holders is gone through twice. */
  *clashing({ locks }: Footprint, asked = new Set<unknown>()): Generator<Proposal> {
    for (const [lock, isExclusive] of locks) {
      for (const holders of this.#holders.get(lock)?.slice(+!isExclusive) ?? []) {
        if (asked.has(holders)) continue;
        asked.add(holders);
        yield* holders;
      }
    }
  }

  /** The live ones that a footprint concerns, directly or through one another. */
  concernedBy(footprint: Footprint): Set<Proposal> {
    const concerned = new Set<Proposal>();
    const asked = new Set();
    const footprints = [footprint];
    for (const next of footprints) {
      for (const proposal of this.clashing(next, asked)) {
        if (!this.live.has(proposal) || concerned.has(proposal)) continue;
        concerned.add(proposal);
        footprints.push(proposal.footprint);
      }
    }
    return concerned;
  }

  /** Whether any of the footprints clashes with a live proposal other than these. */
  clashBeyond(footprints: readonly Footprint[], known?: ReadonlySet<Proposal>): boolean {
    const asked = new Set();
    for (const footprint of footprints) {
      for (const other of this.clashing(footprint, asked)) {
        if (this.live.has(other) && !known?.has(other)) return true;
      }
    }
    return false;
  }
}

/** Oldest first. */
export function inOrder(proposals: Iterable<Proposal>): Proposal[] {
  return [...proposals].sort((a, b) => a.serial - b.serial);
}
