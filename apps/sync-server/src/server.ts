import { once } from 'node:events';
import { mkdir } from 'node:fs/promises';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Access, type Authorize } from './access/access.js';
import { screening } from './access/screening.js';
import { Documents } from './documents.js';
import { healthCheck, type Health } from './health.js';
import { Relay } from './relay.js';
import type { ServerSettings } from './settings.js';
import { acceptSockets } from './sockets.js';
import { Database } from './storage/database.js';
import { folderStorage } from './storage/files.js';
import { Saving } from './storage/saving.js';
import { setAside, takeBack } from './storage/transfer.js';

/** How long a stopping server waits for the database. Supervisors commonly kill after 10 s. */
const LAST_SAVE_TIMEOUT_MS = 5000;

/** A server that is listening. */
export interface RunningServer {
  readonly url: string;
  /** Hangs up and saves, after which the process should exit. It rejects if changes are left unsaved. */
  stop(): Promise<void>;
}

/** Serves Yjs documents over WebSocket to the clients that `authorize` lets in. */
export async function startServer(settings: ServerSettings, authorize: Authorize): Promise<RunningServer> {
  const { host, port, folder, databaseUrl, redisUrl } = settings;
  const unsavedFolder = join(folder, 'unsaved');
  const database = databaseUrl ? await Database.open(databaseUrl) : undefined;
  const redis = database && redisUrl ? await Relay.open(redisUrl, database.deployment) : undefined;
  if (database) await takeBack(unsavedFolder, database);
  else await mkdir(folder, { recursive: true, mode: 0o700 });

  const saving = new Saving(database ?? folderStorage(folder));
  const documents = new Documents(saving, [
    new Access(authorize),
    screening(settings.maxDocumentBytes),
    ...(redis ? [redis] : []),
  ]);

  // The server that comes with Hocuspocus 3.4.4 ignores its `address` and listens on every interface.
  const http = createServer(routes(healthCheck(saving, { database, redis })));
  await once(http.listen({ host, port }), 'listening');
  const sockets = acceptSockets(http, documents, settings.maxMessageBytes);

  const bound = http.address() as AddressInfo;
  return {
    url: `ws://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async stop() {
      http.close();
      redis?.stopListening();
      for (const socket of sockets.clients) socket.terminate();
      await new Promise((resolve) => sockets.close(resolve));
      await (database ? Promise.race([saving.stop(), sleep(LAST_SAVE_TIMEOUT_MS)]) : saving.stop());
      const { unsaved } = saving;
      if (unsaved.length === 0) return;
      if (!database) {
        throw new Error(
          'Stopped with unsaved changes. Clients that have them send them again on connecting.',
        );
      }
      await setAside(unsavedFolder, unsaved);
      throw new Error(
        `Stopped with changes that the database did not take. They are in ${unsavedFolder}, and the next start saves them.`,
      );
    },
  };
}

function routes(checkHealth: () => Promise<Health>): RequestListener {
  return async (request, response) => {
    if (request.url?.split('?')[0] === '/health') {
      const health = await checkHealth();
      const headers = { 'Content-Type': 'application/json', 'Cache-Control': 'no-store' };
      response.writeHead(health.status === 'ok' ? 200 : 503, headers).end(`${JSON.stringify(health)}\n`);
    } else {
      response.writeHead(426, { 'Content-Type': 'text/plain', Upgrade: 'websocket' });
      response.end('This is a Keyfold sync server. Connect to it with a Hocuspocus provider.\n');
    }
  };
}
