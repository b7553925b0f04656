import type { Key } from 'keyfold';
import { compareKeys } from 'keyfold/extend';
import type { Access } from './format.js';
import { refusal } from '../../storage/src/index.js';
import {
  decodeId,
  decodeRow,
  encodeId,
  hashRow,
  HEADER_KEY,
  isHeader,
  type Header,
  type Saved,
} from './format.js';
import { comparePositions } from './position.js';

/** Rows per read. The page stays responsive between reads, and in Chromium larger ones are no faster. */
const PAGE_SIZE = 500;

/** What another tab did to one entity. */
export interface Update {
  readonly table: string;
  readonly id: Key;
  /** `undefined` if it was removed. */
  readonly saved: Saved | undefined;
}

/** The header, or `undefined` for a new database. Refuses one that is damaged, or newer than `version`. */
export async function readHeader(access: Access, version: number): Promise<Header | undefined> {
  const header: unknown = await access.objectStore('meta').get(HEADER_KEY);
  if (header === undefined && (await access.objectStore('rows').count()) === 0) return undefined;
  if (!isHeader(header)) {
    throw refusal(access.db.name, 'has a damaged header. Delete it to start again, or choose another name.');
  }
  if (header.version <= version) return header;
  throw refusal(
    access.db.name,
    `is at version ${header.version}, which is newer than this code's ${version}. Reload to get the newer code.`,
  );
}

/** The name of every table that has rows. Costs one read per table. */
export async function readTableNames(access: Access): Promise<string[]> {
  const names: string[] = [];
  for (let from = ''; ;) {
    const name = (await access.objectStore('rows').getKey(IDBKeyRange.lowerBound([from])))?.[0];
    if (typeof name !== 'string') return names;
    names.push(name);
    from = nameAfter(name);
  }
}

/** A table's entities in table order, and how many of its rows have a key that is no id. */
export async function readTable(
  access: Access,
  table: string,
  onPage?: (rowCount: number) => void,
): Promise<{ entities: Saved[]; unreadable: number }> {
  const entities: Saved[] = [];
  let unreadable = 0;
  for (let after: IDBValidKey = [table]; ;) {
    const range = IDBKeyRange.bound(after, [nameAfter(table)], true, true);
    const page = await access.objectStore('rows').getAll(range, PAGE_SIZE);
    for (const row of page) {
      const saved = decodeRow(row);
      if (saved) entities.push(saved);
      else unreadable++;
    }
    onPage?.(page.length);
    if (page.length < PAGE_SIZE) break;
    after = [table, page.at(-1)!.key];
  }
  entities.sort((a, b) => comparePositions(a.position, b.position) || compareKeys(a.id, b.id));
  return { entities, unreadable };
}

/** What the saves after revision `seen` did, or `undefined` if the log does not have all of them. */
export async function readUpdates(
  access: Access,
  seen: number,
  latest: number,
): Promise<Update[] | undefined> {
  if (latest <= seen) return latest === seen ? [] : undefined;
  const saves: unknown[] = await access.objectStore('log').getAll(IDBKeyRange.bound(seen, latest, true));
  if (saves.length !== latest - seen || !saves.every(Array.isArray)) return undefined;

  const touched = new Map<unknown, { table: string; id: Key }>();
  for (const rowKey of saves.flat() as unknown[]) {
    const [table, key] = Array.isArray(rowKey) ? (rowKey as unknown[]) : [];
    const id = decodeId(key);
    if (typeof table !== 'string' || id === undefined) return undefined;
    touched.set(hashRow(table, id), { table, id });
  }
  const rows = access.objectStore('rows');
  return Promise.all(
    [...touched.values()].map(async ({ table, id }) => {
      const row = await rows.get([table, encodeId(id)]);
      return { table, id, saved: row && decodeRow(row) };
    }),
  );
}

/** The lowest string above `name`. */
function nameAfter(name: string): string {
  return `${name}\0`;
}
