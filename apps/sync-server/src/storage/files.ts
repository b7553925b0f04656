// One file per document: a header line that gives the format's version, then the bytes of one Yjs update.
import { open, readFile, rename } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as Y from 'yjs';
import { codeOf, messageOf } from '../errors.js';
import { applyStored, idOf, unreadable, type Storage } from './storage.js';

const HEADER = Buffer.from('keyfold-sync 1\n');

/** Keeps documents in a folder that no other process writes to. */
export function folderStorage(folder: string): Storage {
  return {
    load: ({ id, document }) => readDocument(join(folder, `${id}.yjs`), document),
    save: ({ id, document }) => writeDocument(join(folder, `${id}.yjs`), document),
  };
}

/** The file that holds the document of this name. */
export function fileOf(folder: string, name: string): string {
  return join(folder, `${idOf(name)}.yjs`);
}

/** Applies a file to a document. A file that does not exist is an empty document. */
export async function readDocument(file: string, document: Y.Doc): Promise<void> {
  const bytes = await readFile(file).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw unreadable(file, messageOf(error));
  });
  if (!bytes) return;
  if (!HEADER.equals(bytes.subarray(0, HEADER.length))) {
    throw unreadable(file, 'it is damaged, or a newer server wrote it');
  }
  applyStored(document, bytes.subarray(HEADER.length), file);
}

/** Replaces a file in one step, so that a crash leaves either the old document or the new one. */
export async function writeDocument(file: string, document: Y.Doc): Promise<void> {
  const draft = `${file}.draft`;
  const handle = await open(draft, 'w', 0o600);
  try {
    await handle.writeFile(Buffer.concat([HEADER, Y.encodeStateAsUpdate(document)]));
    await handle.sync();
  } finally {
    await handle.close();
  }
  await rename(draft, file);
  await syncFolder(dirname(file));
}

/** A rename outlives a power cut only once its folder is flushed. Some systems cannot flush a folder. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder, 'r').catch(() => undefined);
  await handle?.sync().catch(() => {});
  await handle?.close();
}
