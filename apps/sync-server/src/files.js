// One file per document: a header line that gives the format's version, then the bytes of one Yjs update.
import { createHash } from 'node:crypto';
import { open, readFile, rename } from 'node:fs/promises';
import { join } from 'node:path';

const HEADER = Buffer.from('keyfold-sync 1\n');

/**
 * Clients choose the names of documents, so a name is hashed and never becomes part of a path.
 * @param {string} folder
 * @param {string} name
 * @returns {string}
 */
export function fileOf(folder, name) {
  return join(folder, `${createHash('sha256').update(name).digest('hex')}.yjs`);
}

/**
 * @param {string} file
 * @returns {Promise<Uint8Array | undefined>} The saved update, or `undefined` for a new document.
 */
export async function readUpdate(file) {
  const bytes = await readFile(file).catch((error) => {
    if (error.code !== 'ENOENT') throw error;
  });
  if (bytes === undefined) return undefined;
  if (!HEADER.equals(bytes.subarray(0, HEADER.length))) {
    throw new Error('it is damaged, or a newer server wrote it');
  }
  return bytes.subarray(HEADER.length);
}

/**
 * Replaces a file in one step, so that a crash leaves either the old document or the new one.
 * @param {string} file
 * @param {Uint8Array} update
 * @returns {Promise<void>}
 */
export async function writeUpdate(file, update) {
  const draft = `${file}.draft`;
  const handle = await open(draft, 'w', 0o600);
  try {
    await handle.writeFile(Buffer.concat([HEADER, update]));
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(draft, file);
}
