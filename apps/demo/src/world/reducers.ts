import type { City, Country, WorldTransaction } from './tables.js';

/** Adds a city, whose country must exist. */
export function addCity(tx: WorldTransaction, city: City): City {
  return tx.cities.add(city);
}

/** Changes the given fields of a city. */
export function editCity(tx: WorldTransaction, id: number, changes: Partial<Omit<City, 'id'>>): City {
  return tx.cities.update(id, changes);
}

/** Removes a city. */
export function removeCity(tx: WorldTransaction, id: number): void {
  tx.cities.remove(id);
}

/** Adds a country, whose codes and name must be free. */
export function addCountry(tx: WorldTransaction, country: Country): Country {
  return tx.countries.add(country);
}

/**
 * Changes the given fields of a country. Its cities and neighbours follow a new two-letter code.
 * `borders` becomes its whole set of neighbours, whichever side listed them before.
 */
export function editCountry(tx: WorldTransaction, id: string, changes: Partial<Country>): Country {
  const { cca2 = id, ...fields } = changes;
  if (fields.borders) {
    for (const other of tx.countries.by.border.get(id)) {
      if (fields.borders.includes(other.cca2)) continue;
      tx.countries.update(other.cca2, { borders: other.borders.filter((code) => code !== id) });
    }
  }
  const edited = tx.countries.update(id, fields);
  const newId = cca2.trim().toUpperCase();
  return newId === id ? edited : tx.countries.rekey(id, newId);
}

/** Removes a country. The references do the rest: its cities go, and its neighbours lose a border. */
export function removeCountry(tx: WorldTransaction, id: string): void {
  tx.countries.remove(id);
}
