import { misuse, show } from '../errors.js';
import { sameKey } from '../keys/compare.js';
import { keyError } from '../keys/key.js';
import type { Key } from '../keys/types.js';
import { elementsOf } from '../values/iterable.js';
import type { Draft } from './draft.js';
import { FieldPatcher } from './field-patcher.js';
import { TableDraft } from './table-draft.js';
import type { Patch } from './types.js';
import { takenId, updateBy } from './writes.js';

/** Patches that follow one another and go inside one entity, or a single patch of a whole entity. */
interface Step {
  readonly table: TableDraft;
  readonly id: Key;
  readonly patches: Patch[];
}

export function applyPatches(draft: Draft, patches: unknown): void {
  for (const { table, id, patches: run } of inSteps(draft, patches)) {
    if (run[0]!.op !== 'add' || !isWhole(run[0]!)) table.recall(id);
    if (isWhole(run[0]!)) {
      applyToEntity(table, id, run[0]!);
      continue;
    }
    // An entity is written once for all its patches, since it need not be valid between two of them.
    updateBy(table, table.slotOf(id), (stored) => {
      const patcher = new FieldPatcher(stored);
      for (const patch of run) patcher.apply(patch);
      return patcher.entity;
    });
  }
}

function inSteps(draft: Draft, patches: unknown): Step[] {
  const tables = draft.catalog.tables.map((_, position) => new TableDraft(draft, position));
  const steps: Step[] = [];
  for (const patch of elementsOf(patches, 'The patches').map(expectPatch)) {
    const table = tables[draft.catalog.tableNamed(patch.path[0], 'A patch')]!;
    const id = table.spec.toQuery(patch.path[1]);
    const last = steps.at(-1);
    const continues =
      last?.table === table && sameKey(last.id, id) && !isWhole(patch) && !isWhole(last.patches[0]!);
    if (continues) last.patches.push(patch);
    else steps.push({ table, id, patches: [patch] });
  }
  return steps;
}

function applyToEntity(table: TableDraft, id: Key, { op, value, after }: Patch): void {
  if (op === 'remove') return table.remove(table.slotOf(id));
  if (op === 'replace') {
    updateBy(table, table.slotOf(id), () => value);
    if (after === undefined) return;
    const slot = table.slotOf(id);
    const position = positionBehind(table, after);
    // The entity leaves its place first, which moves up everything behind it.
    return table.move(slot, position > table.data.order.positionOf(slot) ? position - 1 : position);
  }

  const entity = table.admit(value);
  const ownId = table.spec.idOf(entity);
  if (!sameKey(id, ownId)) {
    throw keyError(
      'invalid-key',
      table.spec,
      `a patch adds the entity ${show(ownId)} under the id ${show(id)}.`,
      id,
    );
  }
  if (table.find(id) !== undefined) throw takenId(table.spec, id);
  table.insert(ownId, entity, after === undefined ? undefined : positionBehind(table, after));
}

function positionBehind({ spec, data }: TableDraft, after: Key): number {
  if (after === null) return 0;
  const slot = data.rows.slotOf(spec.toQuery(after));
  return slot === undefined ? data.rows.size : data.order.positionOf(slot) + 1;
}

function isWhole({ path }: Patch): boolean {
  return path.length === 2;
}

function expectPatch(patch: unknown, place: number): Patch {
  const { op, path } = (patch ?? {}) as Partial<Patch>;
  const isKnown = op === 'remove' || ((op === 'add' || op === 'replace') && 'value' in (patch as Patch));
  if (isKnown && Array.isArray(path) && path.length >= 2) return patch as Patch;
  throw misuse(
    `Patch ${place} needs an op ("add", "replace" or "remove"), a path [table, id, ...fields] and, ` +
      'unless it removes, a value. Nothing was written.',
  );
}
