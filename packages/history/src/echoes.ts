import type { Change } from 'keyfold';
import { deepEqual, type UnknownEntity, type UnknownTables } from 'keyfold/extend';
import { EntityMap, merge, revertValue, type Event } from '../../ledger/src/index.js';
import type { Edit, Moment, Step } from './recording.js';

/**
 * The server's echo of an optimistic write may arrive before its confirmation, which then changes little or
 * nothing. The step is still all that the write changed on screen, unless the echo was itself a step.
 */
export class Echoes {
  /** The change that a step made, by the entity that it left or, for a removal, took away. */
  readonly #stepped = new WeakMap<object, Change<UnknownTables>>();
  /** The entities that commits which were no steps changed while writes were pending. Only those can be echoes. */
  readonly #unrecorded = new EntityMap<true>();

  noteUnrecorded({ commit }: Event): void {
    for (const { table, id } of commit.changes) this.#unrecorded.set(table, id, true);
  }

  /** For when no write is pending any more. */
  forget(): void {
    this.#unrecorded.clear();
  }

  noteStep({ commit }: Event): void {
    for (const change of commit.changes) this.#stepped.set((change.after ?? change.before)!, change);
  }

  /** The confirmation's `own` edits, with those of the `shown` ones that an echo had made already. */
  complete(own: Step, shown: Step, event: Event, moment: Moment): Step {
    const edits = new EntityMap<Edit>();
    for (const { table, edits: list } of own) for (const edit of list) edits.set(table, edit.id, edit);
    for (const { table, edits: list } of shown) {
      for (const edit of list) {
        const whole = this.#withEcho(table, edit, edits.get(table, edit.id), event);
        if (whole) edits.set(table, edit.id, whole);
      }
    }
    return [...new Set([...own, ...shown].map(({ table }) => table))]
      .map((table) => ({ table, moment, edits: edits.valuesIn(table) }))
      .filter((part) => part.edits.length > 0);
  }

  #withEcho(
    table: string,
    shown: Edit,
    own: Edit | undefined,
    { commit, confirms }: Event,
  ): Edit | undefined {
    const { id } = shown;
    if (!this.#unrecorded.has(table, id)) return undefined;
    const states = [confirms!.over, commit.previous, commit.state];
    const [original, echoed, now] = states.map((state) => state[table]!.get(id));
    const isMoved = shown.place && states[0]![table]!.indexOf(id) !== states[1]![table]!.indexOf(id);
    if ((original === echoed && !(isMoved && !own)) || !shown.after !== !now) return undefined;

    const step = this.#stepped.get((echoed ?? original)!);
    if (!now) return own || (step && !step.after) ? undefined : shown;
    if (isMoved && step?.moved) return undefined;
    if (!shown.before) return step && !step.before ? undefined : { ...shown, after: now };
    if (!echoed || (step?.before && !deepEqual(merge(shown.before, shown.after, step.before), step.before))) {
      return undefined;
    }
    // Where the server stored something other than what was shown, that is taken back too.
    const unshown = merge(shown.after, shown.before, now);
    const before = merge(now, revertValue(echoed, shown.before, shown.after), unshown) as UnknownEntity;
    const place = own?.place ?? shown.place;
    return place || !deepEqual(before, now) ? { ...shown, before, after: now, place } : undefined;
  }
}
