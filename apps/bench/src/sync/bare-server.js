// The baseline: Hocuspocus with no storage, no tokens and no limits. Its own server would listen on every interface.
import { Hocuspocus } from '@hocuspocus/server';
import { WebSocketServer } from 'ws';

const hocuspocus = new Hocuspocus();
const sockets = new WebSocketServer({ host: '127.0.0.1', port: 0 });
sockets.on('connection', (socket, request) => hocuspocus.handleConnection(socket, request));
sockets.on('listening', () => {
  const { port } = /** @type {import('node:net').AddressInfo} */ (sockets.address());
  console.log(`Sync server: ws://127.0.0.1:${port}\nDocuments:   in memory`);
});
