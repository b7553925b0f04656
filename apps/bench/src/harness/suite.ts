/** What the command line asked for. An empty filter selects everything. */
export interface RunOptions {
  /** Use less data and fewer samples. */
  readonly quick: boolean;
  /** Write a CPU profile of each measuring process. */
  readonly profile: boolean;
  /** How many processes measure the same thing, where the suite's own choice is not wanted. */
  readonly runs?: number;
  readonly contenders: readonly string[];
  readonly sizes: readonly string[];
  readonly rows: readonly string[];
  /** Says what the run is busy with. A `detail` changes often, and is shown only on a terminal. */
  progress(message: string, detail?: string): void;
}

/** One table of the report. The first cell of each row names it. */
export interface Table {
  readonly title: string;
  /** Markdown that stands under the table. */
  readonly note?: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

/** A goal beside what was measured, both as the reader should see them. */
export interface Target {
  readonly name: string;
  readonly goal: string;
  readonly measured: string;
  readonly met: boolean;
}

/** What a suite found. */
export interface Findings {
  readonly tables: readonly Table[];
  readonly targets?: readonly Target[];
  /** An SVG document, which `--write` saves beside the report. */
  readonly chart?: string;
}

/** A part of the benchmark that can run alone. It throws if a contender gives a wrong answer. */
export interface Suite {
  /** What `--suite` calls it. */
  readonly name: string;
  readonly title: string;
  /** Whether it is skipped on a machine without Chromium. */
  readonly needsBrowser?: boolean;
  /** What `--row` and `--contender` may name in it, if not those of the comparison. */
  readonly rows?: readonly string[];
  readonly contenders?: readonly string[];
  run(options: RunOptions): Promise<Findings>;
}

/** Whether a command-line filter lets `name` through. */
export function isSelected(filter: readonly string[], name: string): boolean {
  return filter.length === 0 || filter.includes(name);
}
