import type { Key, Table } from 'keyfold';
import { deepEqual, hashKey, type TableInfo, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import type { Aside, AsideChange, Event, State } from '../../ledger/src/index.js';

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
  /** Why it was set aside before and after, if it was. */
  readonly wasAside?: Aside['reason'] | undefined;
  readonly isAside?: Aside['reason'] | undefined;
  /** Where it was before, if it was removed or moved. */
  readonly place: Place | undefined;
  /** What it became, if it was removed by `rekey`. */
  readonly rekeyed: { readonly id: Key; readonly entity: UnknownEntity } | undefined;
}

/** When edits were made, by what had happened before them. */
export interface Moment {
  /** Later moments have higher ones. */
  readonly serial: number;
  /** How many temporary ids had been replaced. Later replacements apply to the edits. */
  readonly aliases: number;
  /** How many times entities had come from elsewhere. One that came later is not the edits' to remove. */
  readonly arrivals: number;
  /** With a writer: those of its writes that the edits stem from. */
  readonly writes?: readonly Write[];
}

/** A write that its writer may yet take back. */
export interface Write {
  /** That of the moment at which it was made. */
  readonly serial: number;
  isDropped: boolean;
}

/** The net edits to one table by commits that followed each other directly. */
export interface TableEdits {
  readonly table: string;
  readonly edits: readonly Edit[];
  readonly moment: Moment;
}

/** What one undo or redo takes back, oldest first. It holds entities, never snapshots. */
export type Step = readonly TableEdits[];

interface Touch {
  readonly id: Key;
  /** Whether it was added, removed or moved. All the others have kept their order. */
  placed: boolean;
  aside?: Pick<AsideChange, 'before' | 'after'>;
}

/** Notes which entities are written after a snapshot, so that any number of writes to one make one edit. */
export class Recording {
  readonly #touched = new Map<string, Map<unknown, Touch>>();
  readonly #tables: ReadonlyMap<string, TableInfo>;
  readonly #start: State;
  readonly #moment: Moment;

  constructor(tables: ReadonlyMap<string, TableInfo>, start: State, moment: Moment) {
    this.#moment = moment;
    this.#tables = tables;
    this.#start = start;
  }

  /** Notes a transaction's writes. O(1) for each. */
  add({ commit, aside }: Pick<Event, 'commit' | 'aside'>): this {
    for (const { table, id, before, after, moved } of commit.changes)
      this.touch(table, id, moved || !before || !after);
    for (const change of aside) this.touch(change.table, change.id, false, change);
    return this;
  }

  touch(table: string, id: Key, placed: boolean, aside?: Touch['aside']): void {
    let touches = this.#touched.get(table);
    if (!touches) this.#touched.set(table, (touches = new Map()));
    const hash = hashKey(id);
    const touch = touches.get(hash) ?? { id, placed };
    touches.set(hash, touch);
    touch.placed ||= placed;
    if (aside) touch.aside = { before: (touch.aside ?? aside).before, after: aside.after };
  }

  /** The edits from the first snapshot to `end`, without those that cancelled out. O(log n) for each. */
  finish(end: State): Step {
    return Array.from(this.#touched, ([table, touches]) => ({
      table,
      moment: this.#moment,
      edits: editsBetween(this.#tables.get(table)!, this.#start[table]!, end[table]!, [...touches.values()]),
    })).filter(({ edits }) => edits.length > 0);
  }
}

function editsBetween(info: TableInfo, start: AnyTable, end: AnyTable, touches: readonly Touch[]): Edit[] {
  const isReordered = touches.some(({ id, placed }) => placed && start.indexOf(id) !== end.indexOf(id));
  const idAt = (position: number): Key =>
    position < 0 || position >= start.size ? null : info.idOf(start.at(position)!);

  const edits: Edit[] = [];
  for (const { id, placed, aside } of touches) {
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
    const [was, now] = [before ? undefined : aside?.before, after ? undefined : aside?.after];
    const edit: Edit = {
      id,
      before: before ?? (was?.entity as UnknownEntity | undefined),
      after: after ?? (now?.entity as UnknownEntity | undefined),
      wasAside: was?.reason,
      isAside: now?.reason,
      place,
      rekeyed,
    };
    if (place || edit.wasAside !== edit.isAside || !deepEqual(edit.before, edit.after)) edits.push(edit);
  }
  return edits;
}

/** A commit shows `rekey` as a removal and an add, so it is recognized by what it leaves behind. */
function differsOnlyInId({ id }: TableInfo, a: UnknownEntity, b: UnknownEntity): boolean {
  if (typeof id === 'function') return false;
  const blank = Object.fromEntries([id].flat().map((field) => [field, null]));
  return deepEqual({ ...a, ...blank }, { ...b, ...blank });
}
