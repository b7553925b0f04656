import { ignoreAccents } from 'keyfold';
import { countCities, countOf, quote } from '../format.js';
import { readRange, writeRange } from '../query/amounts.js';
import { callOf, rowsOf, type Where } from '../query/spec.js';
import { scopeWhere } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { City, Country, World } from '../world/tables.js';

/** What one question found. */
export interface Answer {
  /** How many there are in all. */
  readonly total: number;
  /** The first few of them. */
  readonly hits: readonly (Country | City)[];
}

/** One way to read the text in the search box, as a lookup or a query. */
export interface Question {
  /** The expression that answers it. */
  readonly code: string;
  /** A heading for this many results. */
  readonly title: (total: number) => string;
  /** Where all the cities of the answer can be browsed. */
  readonly scope?: Scope;
  readonly ask: (world: World) => Answer;
}

const MOST_HITS = 5;

function byKey(title: string, code: string, get: (world: World) => Country | City | undefined): Question {
  return {
    code,
    title: () => title,
    ask(world) {
      const hit = get(world);
      return hit ? { total: 1, hits: [hit] } : { total: 0, hits: [] };
    },
  };
}

/** The largest of the cities that meet some conditions, but for those that another question has `answered`. */
function citiesWhere(where: Where, phrase: string, answered?: Where): Question {
  const scope = scopeWhere(where);
  return {
    code: callOf('cities', scope),
    title: (total) => `${countCities(total)} ${phrase}`,
    scope,
    ask(world) {
      const cities = rowsOf<City>(world, 'cities', scope);
      const rest = answered
        ? rowsOf<City>(world, 'cities', { ...scope, where: { ...where, NOT: answered }, limit: MOST_HITS })
        : cities;
      const hits = rest.slice(0, MOST_HITS).toArray();
      return { total: hits.length > 0 ? cities.size : 0, hits };
    },
  };
}

function byCode(text: string): Question[] {
  const id = text.toUpperCase();
  const indexes = { cca3: 'Three-letter code', ccn3: 'Numeric code', cioc: 'Olympic code' };
  return [
    byKey('Two-letter code', `countries.get(${quote(id)})`, ({ countries }) => countries.get(id)),
    ...(['cca3', 'ccn3', 'cioc'] as const).map((index) =>
      byKey(indexes[index], `countries.by.${index}.get(${quote(text)})`, ({ countries }) =>
        countries.by[index].get(text),
      ),
    ),
  ];
}

function byCityId(text: string): Question[] {
  if (!/^\d+$/.test(text)) return [];
  return [byKey('City id', `cities.get(${Number(text)})`, ({ cities }) => cities.get(Number(text)))];
}

/** `US IL`, `US-IL`, `us, il` or `['US', 'IL']` */
function byRegion(text: string): Question[] {
  const parts = text.toUpperCase().match(/[^\s,./'"[\]-]+/g) ?? [];
  const [country, region] = parts;
  if (parts.length !== 2 || !country || !region) return [];
  return [citiesWhere({ country, region }, `in region ${region} of ${country}`)];
}

/** `1m+`, `< 100`, `10k..50k` or `2m`. A bare number is an id or a code, and a round one a lower bound. */
function byPopulation(text: string): Question[] {
  const range = /^\d+$/.test(text) ? undefined : readRange(text, { isWhole: true });
  if (!range) return [];
  const population = range.eq !== undefined && /[a-z]$/i.test(text) ? { gte: range.eq } : range;
  return [
    citiesWhere(
      { population },
      `with a population ${range.eq === undefined || population !== range ? '' : 'of '}${writeRange(population)}`,
    ),
  ];
}

/** `paris, france`, `paris fr`, `springfield, il` or `springfield, il, usa`. The place may be half typed. */
function byCityAndPlace(text: string): Question[] {
  const parts = text.includes(',') ? text.split(',') : (/^(.+) (\S+)$/.exec(text)?.slice(1) ?? []);
  const [name, ...places] = parts.map((part) => part.trim()).filter((part) => ignoreAccents(part) !== '');
  if (!name || (!text.includes(',') && !places[0]?.[1])) return [];
  const within = places.map((place) => {
    const code = place.toUpperCase();
    const codes = code.length > 3 ? [] : [{ country: code }, { 'country.cca3': code }, { region: code }];
    const names = [
      { 'country.name': { startsWith: place, ignore: 'accents' } },
      { 'country.aliases': { has: place, ignore: 'accents' } },
    ];
    return { OR: [...codes, ...names] };
  });
  const where = {
    name: { eq: name, ignore: 'accents' },
    ...(within.length > 1 ? { AND: within } : within[0]),
  };
  return [citiesWhere(where, `named “${name}”${places.map((place) => ` in “${place}”`).join('')}`)];
}

function byCountryName(text: string): Question[] {
  const countCountries = (total: number): string => countOf(total, 'country', 'countries');
  return [
    {
      code: `countries.by.name.startsWith(${quote(text)})`,
      title: (total) => `${countCountries(total)} by name`,
      ask({ countries }) {
        const found = countries.by.name.startsWith(text);
        return { total: found.size, hits: found.slice(0, MOST_HITS).toArray() };
      },
    },
    {
      code: `countries.by.alias.startsWith(${quote(text)})`,
      title: (total) => `${countCountries(total)} by another name`,
      ask({ countries }) {
        const found = countries.by.alias.startsWith(text).difference(countries.by.name.startsWith(text));
        return { total: found.size, hits: found.slice(0, MOST_HITS).toArray() };
      },
    },
  ];
}

function byCityName(text: string): Question[] {
  const named = { name: { eq: text, ignore: 'accents' } };
  return [
    citiesWhere(named, `named “${text}”`),
    citiesWhere({ name: { startsWith: text, ignore: 'accents' } }, `starting with “${text}”`, named),
  ];
}

/**
 * Every way to read a search, exact keys first. All are asked, since one text can be several keys: BRN is
 * Brunei's three-letter code and Bahrain's Olympic one.
 */
export function questionsFor(search: string): Question[] {
  const text = search.trim().replace(/\s+/g, ' ');
  // A lone accent, as a dead key types, normalizes to nothing, and every name starts with that.
  if (ignoreAccents(text) === '') return [];
  return [byCode, byCityId, byRegion, byPopulation, byCountryName, byCityName, byCityAndPlace].flatMap(
    (read) => read(text),
  );
}
