import { ignoreAccents, ignoreCase, table } from 'keyfold';
import type { Immutable, Snapshot, Transaction } from 'keyfold';
import * as v from 'valibot';

const name = v.pipe(v.string(), v.trim(), v.nonEmpty('A name cannot be empty.'));

function code(pattern: RegExp, message: string): v.GenericSchema<string> {
  return v.pipe(v.string(), v.trim(), v.toUpperCase(), v.regex(pattern, message));
}

function between(min: number, max: number, what: string): v.GenericSchema<number> {
  const message = `${what} must be a number from ${min} to ${max.toLocaleString('en')}.`;
  return v.pipe(v.number(message), v.minValue(min, message), v.maxValue(max, message));
}

const countrySchema = v.object({
  cca2: code(/^[A-Z]{2}$/, 'The two-letter code must be two letters, such as CH.'),
  cca3: code(/^[A-Z]{3}$/, 'The three-letter code must be three letters, such as CHE.'),
  // A code that a country lacks is null, which a unique index leaves out. An empty string would clash.
  ccn3: v.nullable(code(/^\d{3}$/, 'The numeric code must be three digits, such as 756, or empty.')),
  cioc: v.nullable(code(/^[A-Z]{3}$/, 'The Olympic code must be three letters, such as SUI, or empty.')),
  name,
  aliases: v.array(v.string()),
  borders: v.array(v.string()),
  /** A part of the world, such as Europe. Empty if it is not known. */
  region: v.pipe(v.string(), v.trim()),
  languages: v.array(v.string()),
  /** ISO 4217 codes. */
  currencies: v.array(v.pipe(v.string(), v.toUpperCase())),
});

const citySchema = v.object({
  id: v.number(),
  name,
  country: v.string(),
  /** The GeoNames code of a state, province or the like. Empty if it is not known. */
  region: v.pipe(v.string(), v.trim(), v.toUpperCase()),
  population: v.pipe(between(0, 10_000_000_000, 'A population'), v.integer('A population must be whole.')),
  longitude: between(-180, 180, 'A longitude'),
  latitude: between(-90, 90, 'A latitude'),
});

/** A country, identified by its two-letter ISO code. */
export type Country = Immutable<v.InferOutput<typeof countrySchema>>;

/** A city, identified by its GeoNames id. Names repeat, even within one region. */
export type City = Immutable<v.InferOutput<typeof citySchema>>;

const countries = table(countrySchema)
  .id('cca2')
  .unique('cca3', { normalize: ignoreCase })
  .unique('ccn3')
  .unique('cioc', { normalize: ignoreCase })
  .unique('name', { sorted: true, normalize: ignoreAccents })
  .index('alias', { key: 'aliases', each: true, sorted: true, normalize: ignoreAccents })
  .index('region')
  .index('languages', { each: true })
  .index('currencies', { each: true })
  .index('border', { key: 'borders', each: true, references: 'countries', onDelete: 'unset' });

const largestFirst = { orderBy: '-population', measures: ['population'] } as const;

const cities = table(citySchema)
  .index('country', { references: 'countries', onDelete: 'cascade', ...largestFirst })
  .index('region', { key: ['country', 'region'], sorted: true, ...largestFirst })
  .index('name', { sorted: true, normalize: ignoreAccents, orderBy: '-population' })
  .index('population', { sorted: true, measures: ['population'] });

/** Every path that a query of the cities can name. */
export const CITY_PATHS = [
  ...Object.keys(citySchema.entries),
  ...Object.keys(countrySchema.entries).map((field) => `country.${field}`),
];

/** The explorer's tables. */
export const worldTables = { cities, countries };

/** The types of the explorer's tables. */
export type WorldTables = typeof worldTables;

/** The world at one moment. */
export type World = Snapshot<WorldTables>;

/** The world as a reducer gets it. */
export type WorldTransaction = Transaction<WorldTables>;
