import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

/**
 * The token that clients must give: the one chosen, or else a random one that is kept for the next start.
 * @param {string} folder
 * @param {string | undefined} chosen
 * @returns {Promise<string>}
 */
export async function loadToken(folder, chosen) {
  if (chosen !== undefined) return requireText(chosen, 'KEYFOLD_SYNC_TOKEN');
  const file = join(folder, 'token');
  try {
    await writeFile(file, `${randomBytes(18).toString('base64url')}\n`, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'EEXIST') throw error;
  }
  return requireText(await readFile(file, 'utf8'), file);
}

/**
 * Compares digests, so that the time taken tells nothing of the token, not even its length.
 * @param {string} given
 * @param {string} token
 * @returns {boolean}
 */
export function isToken(given, token) {
  return timingSafeEqual(digestOf(given), digestOf(token));
}

/**
 * @param {string} text
 * @returns {Buffer}
 */
function digestOf(text) {
  return createHash('sha256').update(text).digest();
}

/**
 * @param {string} text
 * @param {string} source
 * @returns {string}
 */
function requireText(text, source) {
  const token = text.trim();
  if (token === '') throw new Error(`${source} is empty. Put a token in it, or remove it to have one made.`);
  return token;
}
