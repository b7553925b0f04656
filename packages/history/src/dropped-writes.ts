import type { UnknownEntity } from 'keyfold/extend';
import { EntityMap, revertValue, type Aliases } from '../../ledger/src/index.js';
import type { Edit, Step, TableEdits, Write } from './recording.js';
import { renamedStep } from './renamed-step.js';

/** The edits of a write that was taken back, and the serial of the moment at which it was. */
export interface Dropped extends TableEdits {
  readonly until: number;
}

/** The writes that a step's edits stem from. Its opposite stems from the same. */
export function writesOf(step: Step): Write[] {
  return [...new Set(step.flatMap(({ moment }) => moment.writes ?? []))];
}

/** A step without the edits whose writes were all dropped: the same step if it has none. */
export function standing(step: Step): Step {
  const parts = step.filter(({ moment }) => !moment.writes?.every(({ isDropped }) => isDropped));
  return parts.length < step.length ? parts : step;
}

/**
 * The dropped writes that may lie beneath one of these parts. A refused undo brings back the step that it reverted,
 * so a part stands for every moment since its first write.
 */
export function stillBeneath(dropped: readonly Dropped[], parts: Step): Dropped[] {
  return dropped.filter(({ moment: { serial }, until }) =>
    parts.some(
      ({ moment }) => serial < moment.serial && moment.writes?.some((write) => write.serial < until),
    ),
  );
}

/**
 * A step as it would have been without the dropped writes that were on screen when it was made. Otherwise undoing
 * it would bring back a refused value. Its ids must be up to date.
 */
export function withoutDropped(step: Step, dropped: readonly Dropped[], aliases: Aliases): Step {
  return step.map((part) => {
    const { table, moment } = part;
    const beneath = dropped
      .filter(
        (other) =>
          other.table === table && other.moment.serial < moment.serial && moment.serial < other.until,
      )
      .sort((a, b) => b.moment.serial - a.moment.serial);
    if (beneath.length === 0) return part;
    const edits = new EntityMap<Edit>();
    for (const edit of part.edits) edits.set(table, edit.id, edit);
    for (const gone of renamedStep(beneath, aliases).flatMap((other) => other.edits)) {
      const edit = edits.get(table, gone.id);
      if (!edit?.before || !gone.before || !gone.after) continue;
      const before = revertValue(edit.before, gone.before, gone.after) as UnknownEntity;
      const after = edit.after && (revertValue(edit.after, before, edit.before) as UnknownEntity);
      edits.set(table, edit.id, { ...edit, before, after });
    }
    return { ...part, edits: edits.values() };
  });
}
