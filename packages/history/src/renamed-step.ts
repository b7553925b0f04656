import type { Key } from 'keyfold';
import type { Aliases } from '../../ledger/src/index.js';
import type { Step } from './recording.js';

/** A step with the server's ids in place of any temporary ones that it was recorded under. */
export function renamedStep(step: Step, aliases: Aliases): Step {
  return step.map((part) => {
    const { table, moment, edits } = part;
    const since = moment.aliases;
    if (since === aliases.count) return part;
    const idOf = (id: Key): Key => aliases.idOf(table, id, since);
    const rewrite = <Entity>(entity: Entity): Entity => aliases.rewrite(table, entity, since);
    return {
      table,
      moment: { ...moment, aliases: aliases.count },
      edits: edits.map(({ id, before, after, place, rekeyed, ...rest }) => ({
        ...rest,
        // An id may hold a reference, as a join table's does.
        id: aliases.idAfter(table, id, before ?? after, since),
        before: rewrite(before),
        after: rewrite(after),
        place: place && { ...place, behind: idOf(place.behind), ahead: idOf(place.ahead) },
        rekeyed: rekeyed && { id: idOf(rekeyed.id), entity: rewrite(rekeyed.entity) },
      })),
    };
  });
}
