import type { IdOf, Tables, UnknownTables } from '../../core/src/definitions/types.js';
import { misuse, show } from '../../core/src/errors.js';
import { TableView } from '../../core/src/reading/table-view.js';
import type { Transaction } from '../../core/src/transactions/types.js';
import { WritableView, type WritableSource } from '../../core/src/transactions/writable-view.js';
import { isPlainObject } from '../../core/src/values/kinds.js';
import { settingsFor } from './options.js';
import type { IngestOptions } from './types.js';
import { Walk } from './walk.js';

/** The id for an object and the ids for an array, or either if the payload's type does not say which it is. */
type Ingested<Data, Id> = unknown extends Data ? Id | Id[] : Data extends readonly unknown[] ? Id[] : Id;

/**
 * Stores a nested payload through the tables' relations, all or nothing, and gives its id, or for an array
 * the ids in order. Absent fields stay as stored, and the payload is neither changed nor frozen. `tx` may
 * also be `store.tables`. It costs the size of the payload, plus one write for each distinct entity.
 */
export function ingest<T extends Tables, Name extends keyof T & string, Data>(
  tx: Transaction<T>,
  table: Name,
  data: Data,
  options?: IngestOptions<NoInfer<T>>,
): Ingested<Data, IdOf<T[Name]>> {
  return sourceIn(tx).write(({ draft }) => {
    const root = draft.catalog.tableNamed(table, 'ingest()');
    const settings = settingsFor(draft.catalog, root, options as IngestOptions<UnknownTables>);
    return draft.attempt(() => {
      const walk = new Walk(draft, settings);
      const ids = Array.isArray(data)
        ? Array.from(data, (raw, step) =>
            walk.visit(root, raw, { outer: undefined, step }, settings.complete),
          )
        : walk.visit(root, data, undefined, settings.complete);
      walk.write();
      return ids as never;
    });
  });
}

/** Any of a transaction's tables leads to its draft. */
function sourceIn(tx: unknown): WritableSource {
  const [table] = isPlainObject(tx) ? Object.values(tx) : [];
  if (table instanceof WritableView) return TableView.sourceOf(table) as WritableSource;
  throw misuse(`ingest() writes to a transaction's tx or to store.tables, not to ${show(tx)}.`);
}
