import { ignoreAccents } from 'keyfold';
import { countCities, countOf, formatNumber, quote } from '../format.js';
import { citiesIn, codeFor, largestOf } from '../world/queries.js';
import type { Scope } from '../world/queries.js';
import type { City, Country, World } from '../world/tables.js';

/** What one index found. */
export interface Answer {
  /** How many there are in all. */
  readonly total: number;
  /** The first few of them. */
  readonly hits: readonly (Country | City)[];
}

/** One way to read the text in the search box, as a read of one index. */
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
const MULTIPLIERS: Readonly<Record<string, number>> = { k: 1e3, m: 1e6, million: 1e6 };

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

function inScope(scope: Scope, phrase: string): Question {
  return {
    code: codeFor(scope),
    title: (total) => `${countCities(total)} ${phrase}`,
    scope,
    ask(world) {
      const cities = citiesIn(world, scope);
      return { total: cities.size, hits: cities.slice(0, MOST_HITS).toArray() };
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
  return [inScope({ kind: 'region', country, region }, `in region ${region} of ${country}`)];
}

/** `1m+`, `500k+`, `>= 1,000,000` or `> 1000000` */
function byPopulation(text: string): Question[] {
  const match = /^(>=?|≥)?(\d{1,11}(?:\.\d+)?)(k|m|million)?(\+)?$/.exec(
    text.toLowerCase().replace(/[\s,]/g, ''),
  );
  const [, sign, digits, unit = '', plus] = match ?? [];
  if (!sign && !unit && !plus) return [];
  const population = Math.round(Number(digits) * (MULTIPLIERS[unit] ?? 1)) + (sign === '>' ? 1 : 0);
  return [inScope({ kind: 'atLeast', population }, `of ${formatNumber(population)} people or more`)];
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
  const scope: Scope = { kind: 'startingWith', text };
  return [
    inScope({ kind: 'named', text }, `named “${text}”`),
    {
      ...inScope(scope, `starting with “${text}”`),
      // Exact matches sort first and have been answered. Of the rest, "tok" should offer Tokyo, not Tokaj.
      ask(world) {
        const cities = citiesIn(world, scope);
        const hits = largestOf(cities.slice(world.cities.by.name.get(text).size), MOST_HITS);
        return { total: hits.length > 0 ? cities.size : 0, hits };
      },
    },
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
  return [byCode, byCityId, byRegion, byPopulation, byCountryName, byCityName].flatMap((read) => read(text));
}
