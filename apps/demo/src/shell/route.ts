import { useMemo, useSyncExternalStore } from 'react';
import { WORLD } from '../world/queries.js';
import type { Scope } from '../world/queries.js';

/** What the page shows. It is kept in the address, so that links, reloads and the back button work. */
export interface Route {
  readonly view: 'world' | 'file';
  readonly scope: Scope;
  /** The id of the city that is open. */
  readonly city: number | undefined;
}

function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,17}$/.test(text) ? Number(text) : undefined;
}

function parseScope({
  country,
  region,
  named,
  startingWith,
  atLeast,
}: Partial<Record<string, string>>): Scope {
  const population = wholeNumber(atLeast);
  if (country && region !== undefined) return { kind: 'region', country, region };
  if (country) return { kind: 'country', country };
  if (named) return { kind: 'named', text: named };
  if (startingWith) return { kind: 'startingWith', text: startingWith };
  return population === undefined ? WORLD : { kind: 'atLeast', population };
}

function parametersOf(scope: Scope): Record<string, string> {
  const { kind, ...place } = scope;
  if ('text' in place) return { [kind]: place.text };
  if ('population' in place) return { [kind]: String(place.population) };
  return place;
}

/** The route for the fragment of an address. What it does not know means the whole world. */
export function parseRoute(hash: string): Route {
  const parameters = Object.fromEntries(new URLSearchParams(hash.slice(1)));
  return {
    view: parameters.view === 'file' ? 'file' : 'world',
    scope: parseScope(parameters),
    city: wholeNumber(parameters.city),
  };
}

/** The link to a scope, with a city open if one is given. */
export function linkTo(scope: Scope, city?: number): string {
  const parameters = new URLSearchParams(parametersOf(scope));
  if (city !== undefined) parameters.set('city', String(city));
  return `#${parameters.toString() || 'view=world'}`;
}

/** Goes where a link would. */
export function navigate(link: string): void {
  location.hash = link;
}

function subscribe(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}

/** The current route. Its `scope` keeps its identity while only the open city changes. */
export function useRoute(): Route {
  const { view, scope, city } = parseRoute(useSyncExternalStore(subscribe, () => location.hash));
  const scopeLink = linkTo(scope);
  return { view, city, scope: useMemo(() => parseRoute(scopeLink).scope, [scopeLink]) };
}
