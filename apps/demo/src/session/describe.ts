import type { Change } from 'keyfold';
import { countCities } from '../format.js';
import type { WorldTables } from '../world/tables.js';

/** A sentence for what one action did, such as "Deleted Japan and its 1,089 cities." */
export function describeChanges(changes: readonly Change<WorldTables>[]): string {
  const countries = changes.filter(({ table }) => table === 'countries');
  const subjects = countries.length > 0 ? countries : changes;
  const added = subjects.find(({ before }) => !before)?.after;
  const removed = subjects.find(({ after }) => !after)?.before;
  const cityCount = changes.length - countries.length;

  // A new id is a removal and an addition.
  if (added) return `${removed ? 'Changed' : 'Added'} ${added.name}.`;
  if (removed && countries.length > 0 && cityCount > 0) {
    return `Deleted ${removed.name} and its ${countCities(cityCount)}.`;
  }
  if (removed) return `Deleted ${removed.name}.`;
  return `Changed ${new Intl.ListFormat('en').format(subjects.slice(0, 5).map(({ after }) => after?.name ?? ''))}.`;
}
