/** Gives a whole number from zero up to, but not including, `limit`. */
export type Random = (limit: number) => number;

const MODULUS = 2 ** 31 - 1;

/** A Lehmer generator. It is seeded so that every contender and every run gets the same data. */
export function createRandom(seed: number): Random {
  let state = seed;
  return (limit) => {
    state = (state * 48_271) % MODULUS;
    return Math.floor((state / MODULUS) * limit);
  };
}
