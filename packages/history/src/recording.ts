import type { Key, Snapshot, Table } from 'keyfold';
import { deepEqual, hashKey, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';

type State = Snapshot<UnknownTables>;
type AnyTable = Table<UnknownTables[string]>;

/** Where an entity stood. Its neighbours find the spot again after other changes have shifted the positions. */
export interface Place {
  readonly position: number;
  /** `null` at the start of the table. */
  readonly behind: Key;
  /** `null` at the end of the table. */
  readonly ahead: Key;
}

/** What happened to one entity. */
export interface Edit {
  readonly id: Key;
  readonly before: UnknownEntity | undefined;
  readonly after: UnknownEntity | undefined;
  /** Where it was before, if it was removed or moved. */
  readonly place: Place | undefined;
  /** What it became, if it was removed by `rekey`. */
  readonly rekeyed: { readonly id: Key; readonly entity: UnknownEntity } | undefined;
}

/** The net edits to one table by commits that followed each other directly. */
export interface TableEdits {
  readonly table: string;
  readonly edits: readonly Edit[];
}

/** What one undo or redo takes back, oldest first. It holds entities, never snapshots. */
export type Step = readonly TableEdits[];

interface Touch {
  readonly id: Key;
  /** Whether it was added, removed or moved. All the others have kept their order. */
  readonly placed: boolean;
}

/** Notes which entities are written after a snapshot, so that any number of writes to one make one edit. */
export class Recording {
  readonly #touched = new Map<string, Map<unknown, Touch>>();
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #start: State;

  constructor(tables: ReadonlyMap<string, TableInfo>, start: State) {
    this.#tables = tables;
    this.#start = start;
  }

  /** Notes a write. O(1). */
  touch(table: string, id: Key, placed: boolean): void {
    let touches = this.#touched.get(table);
    if (!touches) this.#touched.set(table, (touches = new Map()));
    const hash = hashKey(id);
    touches.set(hash, { id, placed: placed || touches.get(hash)?.placed === true });
  }

  /** The edits from the first snapshot to `end`, without those that cancelled out. O(log n) for each. */
  finish(end: State): Step {
    return Array.from(this.#touched, ([table, touches]) => ({
      table,
      edits: editsBetween(this.#tables.get(table)!, this.#start[table]!, end[table]!, [...touches.values()]),
    })).filter(({ edits }) => edits.length > 0);
  }
}

function editsBetween(info: TableInfo, start: AnyTable, end: AnyTable, touches: readonly Touch[]): Edit[] {
  const isReordered = touches.some(({ id, placed }) => placed && start.indexOf(id) !== end.indexOf(id));
  const idAt = (position: number): Key =>
    position < 0 || position >= start.size ? null : info.idOf(start.at(position)!);

  const edits: Edit[] = [];
  for (const { id, placed } of touches) {
    const before = start.get(id);
    const after = end.get(id);
    let place: Place | undefined;
    let rekeyed: Edit['rekeyed'];
    if (before && placed && isReordered) {
      const position = start.indexOf(id);
      place = { position, behind: idAt(position - 1), ahead: idAt(position + 1) };
      const successor = after ? undefined : end.at(position);
      if (successor && !start.has(info.idOf(successor)) && differsOnlyInId(info, before, successor)) {
        rekeyed = { id: info.idOf(successor), entity: successor };
      }
    }
    if (place || !deepEqual(before, after)) edits.push({ id, before, after, place, rekeyed });
  }
  return edits;
}

/** A commit shows `rekey` as a removal and an add, so it is recognized by what it leaves behind. */
function differsOnlyInId({ id }: TableInfo, a: UnknownEntity, b: UnknownEntity): boolean {
  if (typeof id === 'function') return false;
  const blank = Object.fromEntries([id].flat().map((field) => [field, null]));
  return deepEqual({ ...a, ...blank }, { ...b, ...blank });
}
