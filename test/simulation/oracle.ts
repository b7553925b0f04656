// What must be true of the data, worked out from what the users did and the documented rules alone.
//
// Each replica writes only fields of its own, with values that are never repeated, and each add makes a life with
// a mark of its own. So an edit can lose only to a removal or to a rival add, and a value shows where it came from.
import { expect } from 'vitest';

const SETTLED = 'settled';

/** An entity's edited values by path: `f0`, `prefs.p1`. A default is no edit. */
export function valuesOf({ id: _id, mark: _mark, slug: _slug, revision: _revision, prefs, ...fields }) {
  const nested = Object.entries(prefs ?? {}).map(([name, value]) => [`prefs.${name}`, value]);
  return new Map([...Object.entries(fields), ...nested].filter(([, value]) => value !== 'default'));
}

/** The lives of one table's ids, since the replicas last all agreed. */
export class Oracle {
  #lives = [];
  /** Ids of which the rules promise nothing until then: their writes were never acknowledged, say. */
  #excused = new Set();
  /** The mark of the life that each value was written to, where that is certain. */
  #homes = new Map();
  checked = { lives: 0, deaths: 0, values: 0 };

  constructor(entities) {
    this.#startFrom(entities);
  }

  excuse(id) {
    this.#excused.add(id);
  }

  /** `source` is the entity that it was made from. */
  add(replica, { id, mark }, source) {
    const known = this.#find(id, mark);
    // Two replicas can each take back a removal from before they last agreed, and either add outlives the other's redo.
    if (known && ![SETTLED, replica].includes(known.adder)) known.everRemovedBy.add(known.adder).add(replica);
    if (known) return void known.removers.delete(replica);
    const from = source && this.#find(source.id, source.mark);
    const values = [...(from?.values ?? [])].filter(([, { by }]) => by === SETTLED || by === replica);
    const isSure = from && this.#isUndisturbed(from, replica) && !this.#excused.has(from.id);
    this.#lives.push(newLife(id, mark, replica, isSure ? values : []));
  }

  /** Unlike an add, a fetch of a life that is known replaces nothing. */
  fetch(replica, entity) {
    const known = this.#find(entity.id, entity.mark);
    if (known) known.removers.delete(replica);
    else this.add(replica, entity);
  }

  /** `knows(life)` says whether the replica can have heard of a life. */
  remove(replica, { id, mark }, knows) {
    for (const life of this.#under(id)) {
      if (life.mark === mark) life.removers.add(replica);
      // Two adds of one id are one entity to whoever has both.
      else if (knows(life) && life.removers.size === 0) life.isInDoubt = true;
      if (life.mark === mark || knows(life)) life.everRemovedBy.add(replica);
    }
  }

  write(replica, { id, mark }, path, value, knows) {
    const rivals = this.#under(id).filter(
      (life) => life.mark !== mark && knows(life) && !life.removers.has(replica),
    );
    for (const rival of rivals) rival.values.delete(path);
    if (rivals.length > 0) this.#homes.delete(value);
    else if (value !== undefined && !this.#homes.has(value)) this.#homes.set(value, mark);
    this.#find(id, mark)?.values.set(path, { value, by: replica });
  }

  waive({ id, mark }, path) {
    this.#find(id, mark).values.delete(path);
  }

  /** Checks all that is kept, held or not, once the replicas agree. Then starts again from there. */
  check(entities) {
    const ids = new Set([...this.#lives, ...entities].map(({ id }) => id));
    for (const id of ids) {
      if (!this.#excused.has(id))
        this.#checkId(
          id,
          entities.find((entity) => entity.id === id),
        );
    }
    this.#startFrom(entities);
  }

  #checkId(id, entity) {
    const lives = this.#under(id);
    // A removal that its own replica took back is an add, which survives another's removal.
    const possible = lives.filter(
      ({ removers, everRemovedBy }) => removers.size === 0 || everRemovedBy.size > removers.size,
    );
    const certain = possible.filter(({ removers, isInDoubt }) => removers.size === 0 && !isInDoubt);
    this.checked.deaths += lives.length - possible.length;
    this.checked.lives += certain.length;
    if (certain.length > 0) expect(entity, `${id} was lost`).toBeDefined();
    if (!entity) return;
    const marks = possible.map(({ mark }) => mark);
    expect(marks, `${id} came back`).toContain(entity.mark);

    const values = valuesOf(entity);
    for (const [path, value] of values) {
      const home = this.#homes.get(value);
      if (home) expect(marks, `${path} of ${id} is from another life`).toContain(home);
    }
    if (possible.length > 1 || certain.length === 0) return;
    for (const [path, { value, by }] of certain[0].values) {
      if (by !== SETTLED && [...certain[0].everRemovedBy].some((other) => other !== by)) continue;
      this.checked.values++;
      expect(values.get(path), `${path} of ${id}`).toBe(value);
    }
  }

  #isUndisturbed(life, replica) {
    return this.#under(life.id).length === 1 && [...life.everRemovedBy].every((other) => other === replica);
  }

  #startFrom(entities) {
    this.#excused.clear();
    this.#homes.clear();
    this.#lives = entities.map((entity) => {
      const values = [...valuesOf(entity)].map(([path, value]) => [path, { value, by: SETTLED }]);
      for (const [, { value }] of values) this.#homes.set(value, entity.mark);
      return newLife(entity.id, entity.mark, SETTLED, values);
    });
  }

  #under(id) {
    return this.#lives.filter((life) => life.id === id);
  }

  #find(id, mark) {
    return this.#under(id).find((life) => life.mark === mark);
  }
}

function newLife(id, mark, adder, values) {
  return {
    id,
    mark,
    adder,
    values: new Map(values),
    removers: new Set(),
    everRemovedBy: new Set(),
    isInDoubt: false,
  };
}
