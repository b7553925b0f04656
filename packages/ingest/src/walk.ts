import type { IndexSpec } from '../../core/src/definitions/index-spec.js';
import { relationsOf, type Relation, type Relations } from '../../core/src/definitions/relations.js';
import type { TableSpec } from '../../core/src/definitions/table-spec.js';
import { KeyfoldError, show } from '../../core/src/errors.js';
import { toKey } from '../../core/src/keys/key.js';
import type { Key } from '../../core/src/keys/types.js';
import { MAX_ENTITY_DEPTH } from '../../core/src/limits.js';
import type { Draft } from '../../core/src/transactions/draft.js';
import { TableDraft } from '../../core/src/transactions/table-draft.js';
import { Freezer } from '../../core/src/values/freeze.js';
import { kindOf, setField } from '../../core/src/values/kinds.js';
import type { UnknownEntity } from '../../core/src/values/types.js';
import { Batch, type Fields } from './batch.js';
import { Families } from './families.js';
import { isList, link, type Link } from './links.js';
import type { Completeness, Settings } from './options.js';
import { locate, type Spot } from './spot.js';

/** The entity under whose inverse a child is listed, and the child's index that must point at it. */
interface Parent {
  readonly id: Key;
  readonly index: IndexSpec;
}

type IdOf = (value: unknown, spot: Spot) => Key;

function isBareId(value: unknown): boolean {
  return typeof value !== 'object' || value === null || Array.isArray(value) || kindOf(value) === 'date';
}

function invalid(message: string, { place }: TableSpec, cause?: unknown): KeyfoldError {
  return new KeyfoldError('invalid-entity', message, { ...place, cause });
}

/** One pass over a payload, which sorts its objects into a batch for each table, and then writes those. */
export class Walk {
  readonly #settings: Settings;
  readonly #relations: readonly Relations[];
  readonly #batches: readonly Batch[];
  readonly #families = new Families();
  readonly #ancestors: unknown[] = [];
  /** What must wait until the whole payload has been seen. */
  readonly #deferred: (() => void)[] = [];

  constructor(draft: Draft, settings: Settings) {
    this.#settings = settings;
    this.#relations = relationsOf(draft.catalog);
    this.#batches = draft.catalog.tables.map(
      (_, table) => new Batch(new TableDraft(draft, table), settings.readings[table]?.version),
    );
  }

  /** Takes in one object, with all that is nested in it, and gives its id. */
  visit(table: number, raw: unknown, spot: Spot | undefined, complete?: Completeness, parent?: Parent): Key {
    const batch = this.#batches[table]!;
    try {
      this.#enter(batch.table.spec, raw);
      const id = this.#take(batch, this.#reshape(batch.table, raw), spot, complete, parent);
      this.#ancestors.pop();
      return id;
    } catch (error) {
      throw locate(error, spot);
    }
  }

  write(): void {
    for (const step of this.#deferred) step();
    for (const batch of this.#batches) batch.writeAll();
    this.#families.removeUnlisted((table) => this.#batches[table]!.table);
    if (this.#settings.onConflict === 'replace') for (const batch of this.#batches) batch.removeRivals();
  }

  #enter(spec: TableSpec, raw: unknown): void {
    if (this.#ancestors.includes(raw)) {
      throw invalid(`This object is inside itself. Break the cycle with a bare id.`, spec);
    }
    if (this.#ancestors.push(raw) > MAX_ENTITY_DEPTH) {
      const message = `It is nested over ${MAX_ENTITY_DEPTH} deep. Send a flat list, with bare ids.`;
      throw new KeyfoldError('limit', message, spec.place);
    }
  }

  #reshape({ spec, position }: TableDraft, raw: unknown): UnknownEntity {
    const map = this.#settings.readings[position]?.map;
    try {
      if (map && !isBareId(raw)) raw = map(raw);
    } catch (cause) {
      throw invalid(`The map of ${spec.name} threw: ${String(cause)}`, spec, cause);
    }
    return spec.expectObject(raw);
  }

  #take(batch: Batch, object: UnknownEntity, spot?: Spot, complete?: Completeness, parent?: Parent): Key {
    const { spec, position } = batch.table;
    const fields: Fields = {};
    const nested: Relation[] = [];
    let freezer: Freezer | undefined;
    for (const name of Object.keys(object)) {
      const value = object[name];
      if (value === undefined) continue;
      const relation = this.#relations[position]!.get(name);
      if (relation) nested.push(relation);
      else if (typeof value !== 'object') setField(fields, name, value);
      // A frozen copy, since the store would otherwise freeze the payload's own.
      else setField(fields, name, (freezer ??= new Freezer(spec)).freeze(value, undefined, true));
    }

    // Targets come first, since an id may be made of references. Children come last, since they need the id.
    const links: Link[] = [];
    for (const relation of nested) {
      if (relation.inverse) continue;
      const value = object[relation.name];
      const ids = this.#each(relation, value, spot, (element, at) =>
        isBareId(element)
          ? toKey(element, { place: relation.reference.spec.place })
          : this.visit(relation.to, element, at, complete?.next.get(relation)),
      );
      links.push({ index: relation.reference.spec, ids, given: value });
    }
    if (parent) links.push({ index: parent.index, ids: [parent.id] });
    let id = link(batch, fields, links);
    const isStale = batch.isStale(id, fields);
    batch.merge(id, fields, isStale, spot);
    if (this.#settings.onConflict === 'ignore') id = batch.writeUnlessTaken(id);

    for (const relation of nested) {
      if (!relation.inverse) continue;
      const next = complete?.next.get(relation);
      const self = { id, index: relation.reference.spec };
      const ids = this.#each(relation, object[relation.name], spot, (element, at) =>
        isBareId(element)
          ? this.#adopt(this.#batches[relation.to]!, element, at, self)
          : this.visit(relation.to, element, at, next, self),
      );
      if (next?.isWhole && !isStale) this.#families.list(relation.reference, id, ids);
    }
    return id;
  }

  /** The ids of what is under a relation's name: nothing, one value, or a list. */
  #each(relation: Relation, value: unknown, outer: Spot | undefined, idOf: IdOf): Key[] {
    let spot: Spot = { outer, step: relation.name };
    try {
      if (value === null) return [];
      if (!relation.many) return [idOf(value, spot)];
      if (!isList(value)) {
        const { spec } = this.#batches[relation.from]!.table;
        throw invalid(`This relation takes a list, not ${show(value)}. Reshape or rename it with map.`, spec);
      }
      const list = spot;
      return Array.from(value, (element, step) => idOf(element, (spot = { outer: list, step })));
    } catch (error) {
      throw locate(error, spot);
    }
  }

  /** A child that is listed by its id alone is pointed at its parent, if it is stored or comes later. */
  #adopt(batch: Batch, bareId: unknown, spot: Spot, { id: parentId, index }: Parent): Key {
    const id = batch.table.spec.toQuery(bareId);
    this.#deferred.push(() => {
      if (!batch.has(id)) return;
      const fields: Fields = {};
      link(batch, fields, [{ index, ids: [parentId] }], id);
      batch.merge(id, fields, false, spot);
    });
    return id;
  }
}
