// One token that opens every document, for good.
import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, Refusal } from '../errors.js';
import type { Authorize } from './access.js';

/** The token that clients must give: the one chosen, or else a random one that is kept for the next start. */
export async function loadToken(folder: string, chosen: string | undefined): Promise<string> {
  if (chosen !== undefined) return requireText(chosen, 'KEYFOLD_SYNC_TOKEN');
  const file = join(folder, 'token');
  await mkdir(folder, { recursive: true, mode: 0o700 });
  try {
    await writeFile(file, `${randomBytes(18).toString('base64url')}\n`, { flag: 'wx', mode: 0o600 });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
  }
  return requireText(await readFile(file, 'utf8'), file);
}

/** Lets in whoever gives `token`. It compares digests, so the time taken tells nothing, not even the length. */
export function bySharedToken(token: string): Authorize {
  return async (given) => {
    if (timingSafeEqual(digestOf(given), digestOf(token))) return { canWrite: true, expiresAt: Infinity };
    throw new Refusal('permission-denied', 'Refused a client that gave a wrong token.');
  };
}

function digestOf(text: string): Buffer {
  return createHash('sha256').update(text).digest();
}

function requireText(text: string, source: string): string {
  const token = text.trim();
  if (token === '') throw new Error(`${source} is empty. Put a token in it, or remove it to have one made.`);
  return token;
}
