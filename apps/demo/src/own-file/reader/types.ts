/** What a cell can hold. Only JSON gives lists and objects. */
export type Cell = string | number | boolean | null | readonly Cell[] | Row;

/** Cells by column name. Any text can be a name, so use `cellOf` and `setCell`. */
export interface Row {
  readonly [column: string]: Cell;
}

/** Something that the reader decided, and that can be decided otherwise. */
export interface Choice {
  /** Such as `encoding`, `header`, `rows`, `column:` and a name, or `columns:` and a kind of doubt. */
  readonly id: string;
  readonly label: string;
  readonly options: readonly { readonly value: string; readonly label: string }[];
  /** The option that was used. */
  readonly value: string;
  /** Set when the file does not settle the matter. It names a line and a value. */
  readonly doubt?: string | undefined;
}

/** Option values by choice id. An answer that is not among its choice's options is passed over. */
export type Answers = Readonly<Record<string, string>>;

export interface Contents {
  readonly format: 'CSV' | 'TSV' | 'JSON' | 'JSON Lines';
  /** Distinct names, in the file's order. */
  readonly columns: readonly string[];
  readonly rows: readonly Row[];
  /** The line on which each row begins, counted from 1. */
  readonly lines: readonly number[];
}

/** The rows of a file, with all that should be checked before they are trusted. */
export interface Reading extends Contents {
  readonly choices: readonly Choice[];
  /** What was renamed, left out, filled in or kept as text. */
  readonly notes: readonly string[];
}
