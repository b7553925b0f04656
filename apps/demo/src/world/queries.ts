import type { Slice } from 'keyfold';
import { quote } from '../format.js';
import type { City, Country, World } from './tables.js';

/** Which cities are on show. */
export type Scope =
  | { readonly kind: 'world' }
  | { readonly kind: 'country'; readonly country: string }
  | { readonly kind: 'region'; readonly country: string; readonly region: string }
  | { readonly kind: 'named'; readonly text: string }
  | { readonly kind: 'startingWith'; readonly text: string }
  | { readonly kind: 'atLeast'; readonly population: number };

/** Every city. */
export const WORLD: Scope = { kind: 'world' };

/** The region that a city lies in. */
export function regionOf({ country, region }: City): Scope {
  return { kind: 'region', country, region };
}

/** The cities in a scope, largest first, or by name for `startingWith`. O(log n): nothing is copied. */
export function citiesIn({ cities }: World, scope: Scope): Slice<City, number> {
  switch (scope.kind) {
    case 'world':
      return cities.by.population.all().reverse();
    case 'country':
      return cities.by.country.get(scope.country);
    case 'region':
      return cities.by.region.get([scope.country, scope.region]);
    case 'named':
      return cities.by.name.get(scope.text);
    case 'startingWith':
      return cities.by.name.startsWith(scope.text);
    case 'atLeast':
      return cities.by.population.range({ gte: scope.population }).reverse();
  }
}

/** The expression that {@link citiesIn} runs for a scope, to show on the page. */
export function codeFor(scope: Scope): string {
  switch (scope.kind) {
    case 'world':
      return 'cities.by.population.all().reverse()';
    case 'country':
      return `cities.by.country.get(${quote(scope.country)})`;
    case 'region':
      return `cities.by.region.get([${quote(scope.country)}, ${quote(scope.region)}])`;
    case 'named':
      return `cities.by.name.get(${quote(scope.text)})`;
    case 'startingWith':
      return `cities.by.name.startsWith(${quote(scope.text)})`;
    case 'atLeast':
      return `cities.by.population.range({ gte: ${scope.population} }).reverse()`;
  }
}

/** A country's neighbours, by code. A border counts if either side lists it, as only Sri Lanka does India. */
export function neighboursOf({ countries }: World, id: string): Country[] {
  const codes = new Set([...(countries.get(id)?.borders ?? []), ...countries.by.border.get(id).ids()]);
  return [...codes].sort().flatMap((code) => countries.get(code) ?? []);
}

/** The `count` most populous of some cities, largest first. O(k × count) at worst, with no copy of them. */
export function largestOf(cities: Iterable<City>, count: number): City[] {
  const largest: City[] = [];
  for (const city of cities) {
    if (city.population <= (largest[count - 1]?.population ?? -1)) continue;
    largest.splice(largest.findLastIndex((other) => other.population >= city.population) + 1, 0, city);
    largest.splice(count);
  }
  return largest;
}
