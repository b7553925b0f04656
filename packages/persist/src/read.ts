import { compareKeys } from 'keyfold/extend';
import type { Key } from 'keyfold';
import { EntityMap } from '../../ledger/src/index.js';
import { HEADER_KEY, INTACT_KEY, LIVE_KEY, NOTE_PREFIX, QUIET_KEY } from './format.js';
import type { Access, Header, Row, Saved, Update } from './format.js';
import type { Identities } from './identities.js';
import { decodeId, encodeId } from './ids.js';
import { isVersion } from './options.js';
import { comparePositions } from './position.js';
import { justAfter } from './resets.js';
import { decodeRow } from './rows.js';

/** Rows per read. The page stays responsive between reads, and in Chromium larger ones are no faster. */
const PAGE_SIZE = 500;

/** What `meta` says. */
export interface Meta {
  /** `undefined` for a new database. */
  readonly header: Header | undefined;
  readonly isDamaged?: boolean;
  /** Whether the log accounts for every change to the rows. */
  readonly isIntact: boolean;
  /** The keys of the notes that leaving pages wrote. */
  readonly notes: readonly string[];
  readonly isQuiet?: boolean;
}

/** Reads `meta`, usually in one round trip. */
export async function readMeta(access: Access): Promise<Meta> {
  const meta = access.objectStore('meta');
  const [stored, quiet] = await Promise.all([meta.get(HEADER_KEY), meta.get(QUIET_KEY)]);
  if (quiet && isHeader(stored) && Number.isFinite(stored.resetAt)) {
    return { header: stored, isIntact: true, notes: [], isQuiet: true };
  }
  const keys = await meta.getAllKeys();
  const notes = keys.filter((key) => String(key).startsWith(NOTE_PREFIX));
  if (stored === undefined && (await access.objectStore('rows').count()) === 0) {
    return { header: undefined, isIntact: false, notes };
  }
  if (!isHeader(stored)) return { header: undefined, isDamaged: true, isIntact: false, notes };
  if (!Number.isFinite(stored.resetAt)) return { header: { ...stored, resetAt: 0 }, isIntact: false, notes };
  if (keys.includes(LIVE_KEY)) return { header: stored, isIntact: keys.includes(INTACT_KEY), notes };
  // Every tab works out the same header in place of the one that there was no room for.
  const header = {
    ...stored,
    instance: `${stored.instance}+`,
    resetAt: justAfter(stored.resetAt),
    sizes: new Map(),
  };
  return { header, isIntact: false, notes };
}

function isHeader(value: unknown): value is Header {
  const { instance, version, revision, sizes } = Object(value) as Partial<Header>;
  const isCount = Number.isSafeInteger(revision) && revision! >= 0 && revision! < 2 ** 52;
  return typeof instance === 'string' && isVersion(version) && isCount && sizes instanceof Map;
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
  identities: Identities,
  onPage?: (rowCount: number) => void,
): Promise<{ entities: Saved[]; unreadable: number }> {
  const readAfter = (key: IDBValidKey) =>
    access.objectStore('rows').getAll(IDBKeyRange.bound(key, [nameAfter(table)], true, true), PAGE_SIZE);
  const entities: Saved[] = [];
  let unreadable = 0;
  for (let reading: ReturnType<typeof readAfter> | undefined = readAfter([table]); reading;) {
    const page: Row[] = await reading;
    // The browser fetches the next page while this one is decoded.
    reading = page.length < PAGE_SIZE ? undefined : readAfter([table, page.at(-1)!.key]);
    for (const row of page) {
      const saved = decodeRow(row, identities);
      if (saved) entities.push(saved);
      else unreadable++;
    }
    onPage?.(page.length);
  }
  entities.sort((a, b) => comparePositions(a.position, b.position) || compareKeys(a.id, b.id));
  return { entities, unreadable };
}

/** One entity, or `undefined` if it has no row. */
export async function readRow(
  access: Access,
  table: string,
  id: Key,
  identities: Identities,
): Promise<Saved | undefined> {
  const row = await access.objectStore('rows').get([table, encodeId(id)]);
  return row && decodeRow(row, identities);
}

/** The entities that a save wrote or deleted. */
export type Logged = EntityMap<Pick<Update, 'table' | 'id'>>;

/** Which entities the saves after revision `seen` were about, or `undefined` if the log lacks any of them. */
export async function readLog(access: Access, seen: number, latest: number): Promise<Logged | undefined> {
  const logged: Logged = new EntityMap();
  if (latest <= seen) return latest === seen ? logged : undefined;
  const saves: unknown[] = await access.objectStore('log').getAll(IDBKeyRange.bound(seen, latest, true));
  if (saves.length !== latest - seen || !saves.every(Array.isArray)) return undefined;

  for (const rowKey of saves.flat() as unknown[]) {
    const [table, key] = Array.isArray(rowKey) ? (rowKey as unknown[]) : [];
    const id = decodeId(key);
    if (typeof table !== 'string' || id === undefined) return undefined;
    logged.set(table, id, { table, id });
  }
  return logged;
}

/** What has become of the entities in the log. */
export function readUpdates(access: Access, logged: Logged, identities: Identities): Promise<Update[]> {
  return Promise.all(
    logged
      .values()
      .map(async ({ table, id }) => ({ table, id, saved: await readRow(access, table, id, identities) })),
  );
}

/** The lowest string above `name`. */
function nameAfter(name: string): string {
  return `${name}\0`;
}
