import { Hocuspocus } from '@hocuspocus/server';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { WebSocketServer } from 'ws';
import { DiskStorage } from './storage.js';
import { isToken } from './token.js';

/** Hocuspocus queues whatever a client sends until it is let in, so a stranger may not stay for long. */
const SIGN_IN_TIMEOUT_MS = 5000;

/**
 * Serves Yjs documents over WebSocket to clients that give the token.
 * @param {{ host: string, port: number, folder: string, token: string }} settings
 * @returns {Promise<{ url: string, stop(): Promise<void> }>}
 */
export async function startServer({ host, port, folder, token }) {
  const storage = new DiskStorage(folder);
  const hocuspocus = new Hocuspocus({
    extensions: [storage],
    async onAuthenticate({ token: given, context }) {
      if (!isToken(given, token)) throw new Error('Refused a client that gave a wrong token.');
      clearTimeout(context.signInTimer);
    },
  });

  // The server that comes with Hocuspocus 3.4.4 ignores its `address` and listens on every interface.
  const http = createServer((_request, response) => {
    response.writeHead(426, { 'Content-Type': 'text/plain', Upgrade: 'websocket' });
    response.end('This is a Keyfold sync server. Connect to it with a Hocuspocus provider.\n');
  });
  await once(http.listen({ host, port }), 'listening');

  const sockets = new WebSocketServer({ server: http });
  sockets.on('connection', (socket, request) => {
    socket.on('error', (error) => console.error(`Dropped a client: ${error.message}`));
    const signInTimer = setTimeout(() => socket.terminate(), SIGN_IN_TIMEOUT_MS);
    hocuspocus.handleConnection(socket, request, { signInTimer });
  });

  const bound = /** @type {import('node:net').AddressInfo} */ (http.address());
  return {
    url: `ws://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}`,
    async stop() {
      http.close();
      for (const socket of sockets.clients) socket.terminate();
      await new Promise((resolve) => sockets.close(resolve));
      await storage.flush();
      if (storage.unsavedCount > 0) {
        throw new Error(
          'Stopped with unsaved changes. Clients that have them send them again on connecting.',
        );
      }
    },
  };
}
