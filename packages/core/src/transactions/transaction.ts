import type { TableSpec } from '../definitions/table-spec.js';
import { expectFunction, misuse } from '../errors.js';
import type { Reader } from '../reading/reader.js';
import { byTableName } from '../reading/snapshot.js';
import type { TableData } from '../tables/table-data.js';
import type { Draft } from './draft.js';
import { refuseAsync } from './recipe.js';
import { TableDraft } from './table-draft.js';
import { WritableView, type WritableSource } from './writable-view.js';

/** A function that takes `tx`. */
export type TransactionBody<Result = unknown> = (tx: never) => Result;

/** Holds the draft only while `tx` may be used, so that a leaked `tx` neither writes nor keeps memory. */
interface Lease {
  draft: Draft | undefined;
}

/** Calls the application's function with a `tx` onto a draft. */
export function runBody<Result>(draft: Draft, body: TransactionBody<Result>): Result {
  expectFunction(body, 'A transaction');
  const lease: Lease = { draft };
  const tx = byTableName(
    draft.catalog,
    (table, spec) => new WritableView(new LeasedSource(lease, table, spec)),
  );
  try {
    draft.prepare?.(tx as never);
    const result = body(tx as never);
    refuseAsync(result, 'A transaction');
    return result;
  } finally {
    lease.draft = undefined;
  }
}

class LeasedSource implements WritableSource {
  readonly spec: TableSpec;
  readonly #lease: Lease;
  readonly #position: number;

  constructor(lease: Lease, position: number, spec: TableSpec) {
    this.spec = spec;
    this.#lease = lease;
    this.#position = position;
  }

  get reader(): Reader | undefined {
    return this.#lease.draft?.reader;
  }

  peek(): TableData {
    return this.#draft().peek(this.#position);
  }

  take(): TableData {
    return this.#draft().take(this.#position);
  }

  write<Result>(run: (table: TableDraft) => Result): Result {
    return run(new TableDraft(this.#draft(), this.#position));
  }

  #draft(): Draft {
    if (this.#lease.draft) return this.#lease.draft;
    const { name, place } = this.spec;
    throw misuse(
      `tx.${name} was used after its transaction ended. Start another, or use store.tables.`,
      place,
    );
  }
}
