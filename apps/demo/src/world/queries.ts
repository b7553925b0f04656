import type { Slice } from 'keyfold';
import { rowsOf, type Spec, type Where } from '../query/spec.js';
import type { City, Country, World } from './tables.js';

/** Which cities are on show, in what order and in what groups. It is plain data, and is kept in the address. */
export type Scope = Omit<Spec, 'with' | 'collator'>;

/** A city, joined to its country. */
export type CityRow = Omit<City, 'country'> & { readonly country: Country };

/** The order of cities, unless another is chosen, and of those that tie in it. */
export const LARGEST_FIRST = '-population';

/** Every city. */
export const WORLD: Scope = { where: {}, orderBy: LARGEST_FIRST };

/** The cities that meet some conditions, largest first. */
export function scopeWhere(where: Where): Scope {
  return { ...WORLD, where };
}

/** The region that a city lies in. */
export function regionOf({ country, region }: City): Scope {
  return scopeWhere({ country, region });
}

/** The one country, and the one region of it, that a scope is confined to. */
export function placeOf({ where: { country, region } = {} }: Scope): { country?: string; region?: string } {
  if (typeof country !== 'string') return {};
  return typeof region === 'string' ? { country, region } : { country };
}

const collator = new Intl.Collator('en');

/** The query that lists a scope. Names go in a dictionary's order, so that Évora is not after Zwolle. */
export function specOf(scope: Scope): Spec {
  const isByName = [scope.orderBy].flat().some((path) => /name$/.test(String(path)));
  return { ...scope, ...(isByName && { collator }), with: { country: true } };
}

/** The cities in a scope. Every component that asks gets the same live result. */
export function citiesIn(world: World, scope: Scope): Slice<CityRow, number> {
  return rowsOf(world, 'cities', specOf(scope));
}

/** A country's neighbours, by code. A border counts if either side lists it, as only Sri Lanka does India. */
export function neighboursOf(world: World, id: string): readonly Country[] {
  const listed = world.countries.get(id)?.borders ?? [];
  const where = { OR: [{ cca2: { in: listed } }, { borders: { has: id } }] };
  return rowsOf<Country>(world, 'countries', { where, orderBy: 'cca2' }).toArray();
}
