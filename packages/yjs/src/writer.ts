import type { Doc, Map as YMap } from 'yjs';
import { writeRepeatably, type Setting } from './repeatable.js';
import type { Revision } from './revisions.js';
import type { SharedTable } from './shared-table.js';
import { markVersion } from './version.js';

/**
 * Takes revisions to the document. They count at once for whoever reads the tables, and reach Yjs on `flush`,
 * because a Yjs transaction calls providers and the application, which must not happen in the middle of a commit.
 */
export class Writer {
  readonly #doc: Doc;
  readonly #origin: unknown;
  #steps: (() => void)[] = [];

  constructor(doc: Doc, origin: unknown) {
    this.#doc = doc;
    this.#origin = origin;
  }

  get clientId(): number {
    return this.#doc.clientID;
  }

  /** Adds a write to the next transaction. */
  write(table: SharedTable, revision: Revision): void {
    if (revision.deleted.length + revision.written.length === 0) return;
    table.note(revision);
    this.#steps.push(() => apply(table.map, revision));
  }

  /** Adds offers to the next transaction, in about `parts` runs, each of which any visit would write alike. */
  offer(table: SharedTable, revisions: readonly Revision[], parts: number): void {
    const settings: Setting[] = revisions.flatMap(({ written }) => written);
    if (settings.length === 0) return;
    for (const revision of revisions) table.note(revision);
    this.#steps.push(() => writeRepeatably(table.map, settings, parts));
  }

  /** Writes all that is waiting as one Yjs transaction. Throws what the document's observers throw. */
  flush(): void {
    const steps = this.#steps;
    if (steps.length === 0) return;
    this.#steps = [];
    this.#doc.transact(() => {
      markVersion(this.#doc);
      for (const step of steps) step();
    }, this.#origin);
  }

  /** Forgets all that is waiting. */
  abandon(): void {
    this.#steps = [];
  }
}

function apply(map: YMap<unknown>, { deleted, written }: Revision): void {
  for (const key of deleted) map.delete(key);
  for (const { key, text } of written) map.set(key, text);
}
