// A server's answer is a record beneath the devices' edits, never one of them. So a fetch overwrites no edit, on
// whichever device it is made, and a newer answer reaches all the fields that nobody has edited.
import { deepEqual } from 'keyfold/extend';
import type { Copy } from '../../ledger/src/index.js';
import type { EditTree } from './edit-tree.js';
import { ABSENT, fieldOf } from './fields.js';
import { commonLife, generationOf } from './lives.js';
import { sinceOf } from './merge.js';
import type { WholeRecord } from './records.js';
import { revise, type Revision } from './revisions.js';
import type { SharedEntity } from './shared-entity.js';

/** Whether the document has a later answer. One from the future shows only that some device's clock is wrong. */
export function isOutdated(entity: SharedEntity, { at }: Copy): boolean {
  const known = entity.merged?.copy?.notes!.at;
  return known !== undefined && known > at && known <= Date.now();
}

/** The record of an answer, which leaves an entity that the document has where it is. */
export function copyRecord(
  entity: SharedEntity,
  copy: Copy,
  tag: number,
  agreed: string[] = [],
): WholeRecord {
  const former = entity.merged?.copy;
  const names = [...new Set([...(former?.notes!.agreed ?? []), ...agreed])];
  const amended = former?.notes!.at === copy.at ? amendedIn(copy.value, former) : undefined;
  return {
    kind: 'copy',
    life: commonLife(entity.generation),
    tag,
    position: entity.merged?.position ?? entity.position,
    entity: copy.value,
    notes: {
      at: copy.at,
      isStale: copy.isStale,
      since: former && sinceOf(former),
      agreed: names.length > 0 ? names : undefined,
      amended,
    },
  };
}

/** The fields in which a value differs from the answer that a record began as. */
function amendedIn(value: Copy['value'], { entity, notes }: WholeRecord): string[] {
  const differs = (name: string): boolean => !deepEqual(fieldOf(entity, name), fieldOf(value, name));
  return [...new Set([...(notes!.amended ?? []), ...Object.keys({ ...entity, ...value }).filter(differs)])];
}

/**
 * Notes that the edits just made to these fields were the server's word. With no answer to amend they have to be
 * edits, which would otherwise outlive the first one.
 */
export function vouching(entity: SharedEntity, names: readonly string[], clientId: number): Revision {
  const value = entity.merged!.entity;
  const standing = Object.keys(value).filter((name) =>
    vouchedFor(entity, name).some((their) => deepEqual(their, value[name])),
  );
  const record = copyRecord(entity, { at: 0, value }, clientId);
  const notes = { at: 0, served: [...new Set([...standing, ...names])] };
  return revise(
    entity,
    entity.keysWhere((one) => one?.kind === 'copy'),
    [{ ...record, notes }],
  );
}

/** What the server is known to have had in a field, other than by an answer. */
function vouchedFor({ records, generation }: SharedEntity, name: string): unknown[] {
  return records.flatMap((one) =>
    one.kind === 'copy' && one.notes!.served?.includes(name) && generationOf(one.life) >= generation
      ? [fieldOf(one.entity, name)]
      : [],
  );
}

/** Replaces the earlier answers, and withdraws the edits that the server has come to agree with. */
export function fetching(entity: SharedEntity, copy: Copy, clientId: number): Revision {
  const deleted = entity.keysWhere((record) => record?.kind === 'copy');
  const agreed: string[] = [];
  const { merged, edits } = entity;
  if (!merged) return revise(entity, deleted, [copyRecord(entity, copy, clientId)]);

  // An edit that was taken back agrees with the answer before this one.
  const answers = merged.copy ? [copy.value, merged.copy.entity] : [copy.value];
  const written = entity.records.flatMap((one) => (one.kind === 'add' || one.kind === 'kept' ? [one] : []));
  const names = [...written.flatMap((one) => Object.keys(one.entity)), ...(edits?.names() ?? [])];
  for (const name of new Set(names)) {
    const [value, node] = [fieldOf(merged.entity, name), edits?.at([name])];
    const theirs = [...answers.map((answer) => fieldOf(answer, name)), ...vouchedFor(entity, name)];
    const agrees = theirs.some((their) => deepEqual(their, value));
    const isBeneath = !merged.copy?.notes!.agreed?.includes(name) && written.some((one) => gives(one, name));
    // Withdrawing only some of a field's edits would uncover what an add had in their place.
    const withdrawn = node && (agrees || !isBeneath) ? agreeing(node, value, theirs) : [];
    if (agrees || withdrawn.length > 0) agreed.push(name);
    for (const key of withdrawn) deleted.push(key);
  }
  return revise(entity, deleted, [copyRecord(entity, copy, clientId, agreed)]);
}

/** Whether a user chose what a record has in a field. */
function gives({ entity, notes }: WholeRecord, name: string): boolean {
  return !deepEqual(fieldOf(entity, name), notes?.base ? fieldOf(notes.base, name) : ABSENT);
}

/** The keys of the edits in `node`, which give `value`, whose result the server has too. */
function agreeing(node: EditTree, value: unknown, theirs: readonly unknown[]): string[] {
  if (theirs.some((their) => deepEqual(their, value))) return node.keys();
  // An edit inside a value that was set whole is needed for as long as that is.
  if (node.has('field') || value === ABSENT) return [];
  return node.names().flatMap((name) => {
    const inner = theirs.map((their) => fieldOf(their, name));
    return agreeing(node.at([name])!, fieldOf(value, name), inner);
  });
}
