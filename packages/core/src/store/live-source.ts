import type { TableSpec } from '../definitions/table-spec.js';
import type { Reader } from '../reading/reader.js';
import type { TableData } from '../tables/table-data.js';
import { TableDraft } from '../transactions/table-draft.js';
import type { WritableSource } from '../transactions/writable-view.js';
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
    return this.#engine.watchers.running?.tracker;
  }

  peek(): TableData {
    const { layers, watchers } = this.#engine;
    if (watchers.running) return watchers.shown.tables[this.#position]!;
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
