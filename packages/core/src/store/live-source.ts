import type { TableSpec } from '../definitions/table-spec.js';
import type { Reader } from '../reading/reader.js';
import type { AnySnapshot } from '../reading/snapshot.js';
import { TableView } from '../reading/table-view.js';
import type { TableData } from '../tables/table-data.js';
import { TableDraft } from '../transactions/table-draft.js';
import type { WritableSource } from '../transactions/writable-view.js';
import type { Selector } from '../watching/selection.js';
import { Tracker } from '../watching/tracker.js';
import type { Engine } from './engine.js';

/** The source of `store.tables.<name>`. Inside a selector it is tracked; inside a transaction it joins. */
export class LiveSource implements WritableSource {
  readonly spec: TableSpec;
  readonly #engine: Engine;
  readonly #position: number;

  constructor(engine: Engine, position: number, spec: TableSpec) {
    this.spec = spec;
    this.#engine = engine;
    this.#position = position;
  }

  get reader(): Reader | undefined {
    return this.#engine.watchers.running?.tracker ?? this.#engine.layers.draft?.reader;
  }

  peek(): TableData {
    const { layers, watchers } = this.#engine;
    const selected = watchers.running?.snapshot as AnySnapshot | undefined;
    if (selected) return TableView.sourceOf(selected[this.spec.name]).peek();
    return layers.draft ? layers.draft.peek(this.#position) : layers.visible.tables[this.#position]!;
  }

  take(): TableData {
    this.#engine.layers.draft?.take(this.#position);
    return this.peek();
  }

  write<Result>(run: (table: TableDraft) => Result): Result {
    return this.#engine.write((draft) => run(new TableDraft(draft, this.#position)));
  }
}

/** Runs a selector once, untracked, with `store.tables` and `getState` showing it the same snapshot. */
export function selectFrom<Value>({ watchers }: Engine, snapshot: unknown, selector: Selector<Value>): Value {
  const outer = watchers.running;
  watchers.running = { tracker: new Tracker(), snapshot };
  try {
    return selector(snapshot as never);
  } finally {
    watchers.running = outer;
  }
}
