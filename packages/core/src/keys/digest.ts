import type { KeyTraits } from '../structures/directory.js';
import { sameKey } from './compare.js';
import { isTuple } from './key.js';
import type { Key } from './types.js';

// Random, so that nobody can prepare keys that collide. No result or order depends on it.
const SEED = (Math.random() * 2 ** 32) | 0;

const double = new Float64Array(1);
const quartersOfDouble = new Uint16Array(double.buffer);

/** How keys go into a hash table. They must have been through `toKey`. */
export const KEY_TRAITS: KeyTraits<Key> = { digest: (key) => mix(absorb(SEED, key), 0), same: sameKey };

function absorb(digest: number, key: Key): number {
  if (typeof key === 'string') {
    // Two code units a step, since each step has to wait for the last. An odd one out goes in with the length.
    const last = key.length - 1;
    for (let place = 0; place < last; place += 2) {
      digest = mix(digest, key.charCodeAt(place) | (key.charCodeAt(place + 1) << 16));
    }
    return mix(digest, ~last ^ (last & 1 ? 0 : key.charCodeAt(last) << 16));
  }
  // NaN has many bit patterns, so it goes by its name.
  if (typeof key === 'number' && !Number.isNaN(key)) {
    double[0] = key;
    for (let place = 0; place < 4; place++) digest = mix(digest, quartersOfDouble[place]!);
    return digest;
  }
  if (typeof key !== 'object' || key === null) return absorb(mix(digest, 1), String(key));
  if (!isTuple(key)) return absorb(mix(digest, 2), key.getTime());
  for (let part = 0; part < key.length; part++) digest = absorb(mix(digest, 3), key[part] as Key);
  return mix(digest, key.length);
}

/** Multiplying by an odd number spreads each bit upwards, and the shift brings the high bits back down. */
function mix(digest: number, input: number): number {
  const product = Math.imul(digest ^ input, 0x9e3779b1);
  return product ^ (product >>> 15);
}
