// Moves documents between files and the database: an import, and changes that a stopping server could not save.
import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import * as Y from 'yjs';
import { codeOf, Refusal } from '../errors.js';
import { readDocument, writeDocument } from './files.js';
import type { Entry, Storage } from './storage.js';

const DOCUMENT_FILE = /^([0-9a-f]{64})(\.[0-9a-f-]{36})?\.yjs$/;

/** The files that were merged, and why each of the others was not. */
export interface Imported {
  readonly files: string[];
  readonly problems: string[];
}

/** Merges a folder's documents into the database, and leaves the folder as it is. Repeating it does no harm. */
export async function importFolder(folder: string, database: Storage): Promise<Imported> {
  const imported: Imported = { files: [], problems: [] };
  for (const fileName of await readdir(folder)) {
    const id = DOCUMENT_FILE.exec(fileName)?.[1];
    if (!id) continue;
    const file = join(folder, fileName);
    const document = new Y.Doc();
    try {
      await readDocument(file, document);
      await database.save({ id, document });
      imported.files.push(file);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      imported.problems.push(error.message);
    }
  }
  return imported;
}

/** Writes documents that the database could not take. Several instances may share the folder. */
export async function setAside(folder: string, entries: readonly Entry[]): Promise<void> {
  await mkdir(folder, { recursive: true, mode: 0o700 });
  for (const { id, document } of entries) {
    await writeDocument(join(folder, `${id}.${randomUUID()}.yjs`), document);
  }
}

/** Merges what `setAside` wrote into the database, and deletes each file that is then stored. */
export async function takeBack(folder: string, database: Storage): Promise<void> {
  const imported = await importFolder(folder, database).catch((error: unknown) => {
    if (codeOf(error) !== 'ENOENT') throw error;
  });
  for (const problem of imported?.problems ?? []) console.error(problem);
  for (const file of imported?.files ?? []) await rm(file, { force: true });
}
