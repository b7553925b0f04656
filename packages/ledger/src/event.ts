import type { Draft } from '../../core/src/transactions/draft.js';
import type { Event } from './types.js';

const NONE: readonly never[] = Object.freeze([]);

/** There is one for every commit, and an object literal with a getter costs many times as much to make. */
export class CommitEvent implements Event {
  readonly kind: Event['kind'];
  readonly commit: Event['commit'];
  readonly source: Event['source'];
  readonly confirms: Event['confirms'];
  readonly aside: Event['aside'];
  readonly cleared: Event['cleared'];
  readonly #changes: Event['changes'] | undefined;

  /** `posted` is what the books made of the transaction. Without it, all that is kept is in the store. */
  constructor(
    facts: Pick<Event, 'kind' | 'commit' | 'source' | 'confirms'>,
    draft: Draft,
    posted: Pick<Event, 'changes' | 'aside'> | undefined,
  ) {
    this.kind = facts.kind;
    this.commit = facts.commit;
    this.source = facts.source;
    this.confirms = facts.confirms;
    this.aside = posted?.aside ?? NONE;
    this.cleared = clearedIn(draft);
    this.#changes = posted?.changes;
  }

  /** A bulk load need not list its changes unless someone asks. */
  get changes(): Event['changes'] {
    return this.#changes ?? (this.kind === 'reset' ? NONE : this.commit.changes);
  }
}

function clearedIn({ looseEnds, catalog }: Draft): readonly string[] {
  if (looseEnds.length === 0) return NONE;
  const names = looseEnds.flatMap((end) =>
    end.kind === 'struck' && end.id === undefined ? catalog.tables[end.table]!.name : [],
  );
  return [...new Set(names)];
}
