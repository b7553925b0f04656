/** What every contender stores: an id, three indexed fields and two plain ones. */
export interface Row {
  readonly id: string;
  /** The unique key. */
  readonly slug: string;
  /** The grouping key. */
  readonly group: string;
  /** The sorted key, a whole number that rows may share. */
  readonly score: number;
  readonly name: string;
  readonly visits: number;
}

/** New values for some fields of a row. */
export type Changes = Partial<Omit<Row, 'id'>>;

/** One update of one row. */
export interface Update {
  readonly id: string;
  readonly changes: Changes;
}

/** The scores from `low` up to, but not including, `high`. */
export interface ScoreRange {
  readonly low: number;
  readonly high: number;
}

/** A copy that shares nothing with the original, laid out as data that came over the network is. */
export function asReceived<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value));
}
