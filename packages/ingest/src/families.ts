import type { Reference } from '../../core/src/definitions/catalog.js';
import { hashOf, type KeyHash } from '../../core/src/keys/hash.js';
import type { Key } from '../../core/src/keys/types.js';
import { referrersOf, repointed } from '../../core/src/transactions/references.js';
import type { TableDraft } from '../../core/src/transactions/table-draft.js';
import { updateFields } from '../../core/src/transactions/writes.js';

interface Family {
  readonly reference: Reference;
  readonly parent: Key;
  readonly listed: Set<KeyHash>;
}

/** The lists of children that are said to be whole. A parent that appears twice keeps those of both lists. */
export class Families {
  readonly #families = new Map<KeyHash, Family>();

  list(reference: Reference, parent: Key, children: readonly Key[]): void {
    const hash = hashOf([reference.table, reference.index, parent]);
    if (!this.#families.has(hash)) this.#families.set(hash, { reference, parent, listed: new Set() });
    const { listed } = this.#families.get(hash)!;
    for (const child of children) listed.add(hashOf(child));
  }

  /** For after the writes, by when a child that only moved to another parent has left this one. */
  removeUnlisted(tableAt: (position: number) => TableDraft): void {
    for (const { reference, parent, listed } of this.#families.values()) {
      const { spec } = reference;
      const table = tableAt(reference.table);
      const isParent = (key: Key): boolean => hashOf(key) === hashOf(parent);
      table.draft.keeper?.recallUnder(table.draft, spec, parent);
      for (const id of referrersOf(table.draft, reference, parent)) {
        if (listed.has(hashOf(id))) continue;
        const slot = table.slotOf(id);
        // A child of many parents belongs to none of them: an issue outlives the loss of a label.
        if (spec.each) updateFields(table, slot, repointed(spec, table.data.entityAt(slot), isParent, null));
        else table.remove(slot);
      }
    }
  }
}
