import type { Column } from '../keys/columns.js';
import type { IndexKind, Plan } from '../keys/plan.js';
import { freeName } from '../reader/index.js';

/** One index, named after its column. Every index is sorted, so that it can be searched by prefix or range. */
export interface IndexLayout {
  readonly column: Column;
  readonly kind: IndexKind;
  readonly each: boolean;
  readonly ignoresCase: boolean;
}

/** A table in every detail. The store and the code to copy are both made from it, so they cannot differ. */
export interface Layout {
  /** The file's columns. */
  readonly columns: readonly Column[];
  /** The field that is added to number the rows, if no column is the id. */
  readonly rowNumber: string | undefined;
  /** The path of each part of the id. */
  readonly id: readonly (readonly string[])[];
  readonly indexes: readonly IndexLayout[];
}

/** Works out the details of a plan. */
export function layOut(plan: Plan, columns: readonly Column[]): Layout {
  const rowNumber =
    plan.id.length > 0 ? undefined : freeName('row', new Set(columns.map(({ name }) => name)));
  const indexes = columns.flatMap((column) => {
    const kind = plan.indexes.get(column.name);
    if (!kind) return [];
    const hasText = column.kind !== 'date' && column.types.some((type) => type.includes('string'));
    const ignoresCase = hasText && (kind === 'index' || column.isUniqueInAnyCase);
    return { column, kind, each: column.kind === 'list', ignoresCase };
  });
  const parts = plan.id.map((part) => columns.find(({ name }) => name === part)!.path);
  return { columns, rowNumber, id: rowNumber === undefined ? parts : [[rowNumber]], indexes };
}
