import { readAmount } from '../query/amounts.js';

/** A population as the search box reads it, or NaN, which the schema refuses. */
export function readPopulation(text: string): number {
  return readAmount(text, { isWhole: true }) ?? NaN;
}

/** `Number('')` is 0, which would put a city with no position in the Gulf of Guinea. */
export function readDegrees(text: string): number {
  return text === '' ? NaN : Number(text);
}
