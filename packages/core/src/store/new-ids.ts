// Temporary ids that became the server's. A pending function has the old id in its closure, where nothing can
// rewrite it. So the entity takes its old id for as long as the function runs, and `rekey` does the rest.
import type { Catalog } from '../definitions/catalog.js';
import { misuse } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { canBeId } from '../keys/key.js';
import type { Draft } from '../transactions/draft.js';
import { settleReferences } from '../transactions/references.js';
import { adopt, rekey } from '../transactions/rekey.js';
import { TableDraft } from '../transactions/table-draft.js';
import { elementsOf } from '../values/iterable.js';
import { Footprint } from './footprint.js';
import { inOrder, type Proposals, type Write } from './proposals.js';
import type { NewId } from './types.js';

const tableIn = (draft: Draft, name: string): TableDraft =>
  new TableDraft(draft, draft.catalog.tableNamed(name, 'ids'));

/** Checks a caller's `ids`, and leaves out those that stay as they are. */
export function readIds(catalog: Catalog, given: unknown = []): NewId[] {
  return (elementsOf(given, 'ids') as NewId[]).flatMap((id) => {
    const spec = catalog.tables[catalog.tableNamed(id?.table, 'ids')]!;
    const [from, to] = [spec.toQuery(id.from), spec.toQuery(id.to)];
    if (!canBeId(from) || !canBeId(to)) throw misuse('Each of ids needs a table, a from and a to.');
    return sameKey(from, to) ? [] : { table: spec.name, from, to };
  });
}

/** A write, after which each new id stands for its old one. */
export function thenAdopt(write: Write, ids: readonly NewId[]): Write {
  return (draft) => {
    write(draft);
    for (const { table, from, to } of ids) {
      // A removal must cascade while its referrers still have the old id.
      settleReferences(draft);
      unnoticed(draft, () => adopt(tableIn(draft, table), from, to));
    }
  };
}

/** Makes the pending writes that name a temporary id, or refer to it, apply to the new one. */
export function renameIn(proposals: Proposals, catalog: Catalog, id: NewId, news: Footprint): void {
  const { table, from } = id;
  const about = (name: string, key: NewId['to']) =>
    proposals.clashing(new Footprint().lockEntity(name, key, true));
  const naming = new Set(about(table, from));
  const { size } = proposals.live;
  news.lockEntity(table, from, true);

  for (const proposal of naming) {
    // What it adds may have the temporary id as a part of its own.
    for (const change of proposal.changes.values()) {
      if (!change.before)
        for (const other of about(catalog.tables[change.table]!.name, change.id)) naming.add(other);
    }
    if (proposal.followsIds) continue;
    proposal.write = underOldId(proposal.write, id);
    proposal.staleIds = [...(proposal.staleIds ?? []), id];
    if (!proposals.live.has(proposal)) proposal.changes = new Map();
    proposals.live.add(proposal);
  }
  if (proposals.live.size > size) proposals.live = new Set(inOrder(proposals.live));
}

/**
 * An answer may know an entity by its old id or by its new one, and only running it tells which. If it asks for an
 * old id alone, that is not found, so the run is taken back and made again under that id.
 */
export function underEitherId(answer: Write, ids: readonly NewId[] | undefined): Write {
  if (!ids) return answer;
  return (draft) => {
    const reads = new Footprint();
    const isRead = (table: string, id: NewId['to']): boolean =>
      [...new Footprint().lockEntity(table, id).locks.keys()].some((lock) => reads.locks.has(lock));
    const isMissed = ({ table, from, to }: NewId): boolean => isRead(table, from) && !isRead(table, to);
    try {
      draft.attempt(() => {
        readBy(reads, draft, answer);
        for (const end of draft.looseEnds)
          if (end.kind === 'dangling') reads.lockEntity(end.reference.spec.options.references!, end.key);
        const missed = ids.find(isMissed);
        if (missed) throw draft.notFound(draft.catalog.tableNamed(missed.table, 'ids'), missed.from);
      });
    } catch (error) {
      if (!ids.some(isMissed)) throw error;
      ids.filter(isMissed).reduce(underOldId, answer)(draft);
    }
  };
}

function underOldId(write: Write, id: NewId): Write {
  const { table, from, to } = id;
  return (draft) => {
    const own = tableIn(draft, table);
    if (own.find(from) === undefined && own.find(to) !== undefined)
      unnoticed(draft, () => rekey(own, to, from));
    thenAdopt(write, [id])(draft);
  };
}

/** Changing an id there and back depends on nothing, though a `rekey` by itself depends on the table's order. */
function unnoticed(draft: Draft, write: Write): void {
  readBy(undefined, draft, write);
}

/** Runs a write whose reads go to another reader than the draft's. */
function readBy(reader: Footprint | undefined, draft: Draft, write: Write): void {
  const usual = draft.reader;
  draft.reader = reader;
  try {
    write(draft);
  } finally {
    draft.reader = usual;
  }
}
