import { createState, KeyfoldError } from 'keyfold';
import { deepEqual } from 'keyfold/extend';
import { useMemo, useSyncExternalStore } from 'react';
import { groupsOf, type Where } from '../query/spec.js';
import { citiesIn, placeOf, type Scope, scopeWhere, specOf, WORLD } from '../world/queries.js';
import { CITY_PATHS, worldTables } from '../world/tables.js';

/** What the page shows. It is kept in the address, so that links, reloads and the back button work. */
export interface Route {
  readonly view: 'world' | 'file';
  readonly scope: Scope;
  /** The id of the city that is open. */
  readonly city: number | undefined;
  /** What is wrong with the address's spec. The scope is then the whole world. */
  readonly problem?: string;
}

const PARTS = ['where', 'orderBy', 'groupBy', 'offset', 'limit'];
const NO_CITIES = createState(worldTables);

function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,17}$/.test(text) ? Number(text) : undefined;
}

/** The short forms of an address, each of which stands for a spec. */
function whereFor({ country, region, named, startingWith, atLeast }: Partial<Record<string, string>>): Where {
  const gte = wholeNumber(atLeast);
  if (country) return region === undefined ? { country } : { country, region };
  if (named) return { name: { eq: named, ignore: 'accents' } };
  if (startingWith) return { name: { startsWith: startingWith, ignore: 'accents' } };
  return gte === undefined ? {} : { population: { gte } };
}

function pathsIn(where: unknown): string[] {
  if (Array.isArray(where)) return where.flatMap(pathsIn);
  return Object.entries(where || {}).flatMap(([path, inner]) =>
    /^(?:AND|OR|NOT)$/.test(path) ? pathsIn(inner) : path,
  );
}

/** The scope that a spec stands for, or what is wrong with it. Running it on no cities has it checked. */
function parseSpec(text: string): Scope | string {
  try {
    const spec: unknown = JSON.parse(text);
    if (typeof spec !== 'object' || spec === null || Array.isArray(spec))
      return 'A spec is an object, such as {"where":{"country":"CH"}}.';
    const stranger = Object.keys(spec).find((part) => !PARTS.includes(part));
    if (stranger !== undefined)
      return `A spec has no part “${stranger}” here. It may have ${PARTS.join(', ')}.`;
    const scope: Scope = { ...WORLD, ...spec };
    if (!scope.where || typeof (scope.groupBy ?? '') !== 'string' || scope.groupBy === null)
      return 'In a spec, where is an object and groupBy is one path.';
    citiesIn(NO_CITIES, scope).toArray();
    groupsOf(NO_CITIES, 'cities', specOf(scope));
    // To a query, a misspelt field is one that every city lacks.
    const orders = [scope.orderBy ?? [], scope.groupBy ?? []].flat().map((path) => path.replace(/^-/, ''));
    const unknown = [...pathsIn(scope.where), ...orders].find((path) => !CITY_PATHS.includes(path));
    return unknown === undefined ? scope : `A city has no “${unknown}”. It has ${CITY_PATHS.join(', ')}.`;
  } catch (error) {
    return error instanceof KeyfoldError
      ? error.message
      : `The spec is not valid JSON. ${(error as Error).message}`;
  }
}

/** The route for the fragment of an address. Parameters that it does not know mean the whole world. */
export function parseRoute(hash: string): Route {
  const parameters = Object.fromEntries(new URLSearchParams(hash.slice(1)));
  const scope = parameters.spec === undefined ? scopeWhere(whereFor(parameters)) : parseSpec(parameters.spec);
  const rest = {
    view: parameters.view === 'file' ? 'file' : 'world',
    city: wholeNumber(parameters.city),
  } as const;
  return typeof scope === 'string' ? { ...rest, scope: WORLD, problem: scope } : { ...rest, scope };
}

/** The link to a scope, with a city open if one is given. A plain country or region has a short one. */
export function linkTo(scope: Scope, city?: number): string {
  const place = placeOf(scope);
  const spec = JSON.stringify(scope);
  const parameters = new URLSearchParams(
    deepEqual(JSON.parse(spec), scopeWhere(place)) && place.country !== '' ? place : { spec },
  );
  if (city !== undefined) parameters.set('city', String(city));
  return `#${parameters.toString().replaceAll('%3A', ':').replaceAll('%2C', ',') || 'view=world'}`;
}

/** Goes where a link would. */
export function navigate(link: string): void {
  location.hash = link;
  // The browser's own event comes later, and a second change made before it would undo this one.
  dispatchEvent(new Event('hashchange'));
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** The current route. Its `scope` keeps its identity while only the open city changes. */
export function useRoute(): Route {
  const hash = useSyncExternalStore(subscribe, () => location.hash);
  const route = useMemo(() => parseRoute(hash), [hash]);
  const scopeLink = linkTo(route.scope);
  return { ...route, scope: useMemo(() => parseRoute(scopeLink).scope, [scopeLink]) };
}
