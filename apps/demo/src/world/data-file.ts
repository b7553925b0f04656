import type { City, Country } from './tables.js';

/** Where the page finds the data, relative to its base. */
export const DATA_FILE = 'world.jsonl';

/** The version of the data file's layout. */
export const DATA_VERSION = 1;

/** The first line of the data file. Each later line is an array of {@link CityRow}. */
export interface DataHeader {
  readonly version: number;
  readonly cityCount: number;
  readonly countries: readonly Country[];
}

/** A city without its field names, which would double the size of the file. */
export type CityRow = readonly [
  id: number,
  name: string,
  country: string,
  region: string,
  population: number,
  longitude: number,
  latitude: number,
];

/** The city that a row stands for. */
export function cityFrom([id, name, country, region, population, longitude, latitude]: CityRow): City {
  return { id, name, country, region, population, longitude, latitude };
}
