// Groups of stores in one process, each group sharing a document: how long a write takes to reach the others.
import { HocuspocusProvider, HocuspocusProviderWebsocket } from '@hocuspocus/provider';
import { createStore, table, toPlain } from 'keyfold';
import { bindYjs } from 'keyfold/yjs';
import { deepStrictEqual } from 'node:assert';
import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import * as Y from 'yjs';

// Bundles are made for a browser, where `ws` is only a stub.
const WebSocketPolyfill: unknown = createRequire(import.meta.url)('ws');

const tables = { tasks: table<{ id: number; title: string; edits: number }>().index('edits') };

/** Longer than a server's delay before saving, so that no save falls into the next group's turn. */
const REST_MS = 700;

/** What to measure. */
export interface Plan {
  /** For each group, its document and the servers that its clients are dealt out to. */
  readonly groups: readonly { readonly name: string; readonly urls: readonly string[] }[];
  readonly token: string;
  readonly clients: number;
  readonly entities: number;
  readonly turns: number;
  readonly turnMs: number;
}

type Client = Awaited<ReturnType<typeof connect>>;

/** For each group and each of its turns, the milliseconds from every write to every commit that it caused. */
export async function deliver({
  groups,
  token,
  clients,
  entities,
  turns,
  turnMs,
}: Plan): Promise<number[][][]> {
  const rooms: Client[][] = [];
  for (const { name, urls } of groups) {
    const room = await Promise.all(
      Array.from({ length: clients }, (_, at) => connect(urls[at % urls.length]!, name, token)),
    );
    const tasks = Array.from({ length: entities }, (_, id) => ({ id, title: `Task ${id}`, edits: 0 }));
    await timeWrite(room, room[0]!, ({ store }) =>
      store.transact((tx) => tasks.forEach((task) => tx.tasks.add(task))),
    );
    rooms.push(room);
  }

  // The groups take turns, so that a slow moment of the machine falls on them alike. The first turn warms up.
  const times = rooms.map((): number[][] => []);
  for (let turn = 0; turn <= turns; turn++) {
    for (const [at, room] of rooms.entries()) {
      await sleep(REST_MS);
      const measured = await writeFor(turnMs, room, entities);
      if (turn > 0) times[at]!.push(measured);
    }
  }
  for (const [first, ...others] of rooms) {
    for (const { store } of others)
      deepStrictEqual(toPlain(store.getState()), toPlain(first!.store.getState()));
  }
  return times;
}

async function writeFor(milliseconds: number, room: readonly Client[], entities: number): Promise<number[]> {
  const times: number[] = [];
  const end = performance.now() + milliseconds;
  for (let step = 0; performance.now() < end; step++) {
    const edit = ({ store }: Client): unknown =>
      store.tables.tasks.update(step % entities, (task) => task.edits++);
    times.push(...(await timeWrite(room, room[step % room.length]!, edit)));
  }
  return times;
}

/** Waits for every other client's commit. With several servers, only those on another server are timed. */
async function timeWrite(
  room: readonly Client[],
  writer: Client,
  write: (writer: Client) => unknown,
): Promise<number[]> {
  const readers = room.filter((client) => client !== writer);
  const commits = readers.map((reader) => reader.nextCommit());
  const start = performance.now();
  write(writer);
  const times = (await Promise.all(commits)).map((end) => end - start);
  const elsewhere = times.filter((_, at) => readers[at]!.url !== writer.url);
  return elsewhere.length > 0 ? elsewhere : times;
}

async function connect(url: string, name: string, token: string) {
  const store = createStore(tables);
  const document = new Y.Doc();
  bindYjs(store, document);
  const websocketProvider = new HocuspocusProviderWebsocket({ url, WebSocketPolyfill });
  await new Promise((onSynced, refuse) => {
    new HocuspocusProvider({
      websocketProvider,
      name,
      token,
      document,
      // Its heartbeats would land in other groups' turns.
      awareness: null,
      onSynced,
      onAuthenticationFailed: ({ reason }) => refuse(new Error(`${url} refused a client: ${reason}`)),
    }).attach();
  });
  let onCommit: ((time: number) => void) | undefined;
  store.subscribe(() => onCommit?.(performance.now()));
  return { url, store, nextCommit: () => new Promise<number>((resolve) => (onCommit = resolve)) };
}
