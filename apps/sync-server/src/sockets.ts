// What a socket may do before Hocuspocus has let it into a document, and how it is turned away.
import { IncomingMessage, OutgoingMessage, type Connection, type Hocuspocus } from '@hocuspocus/server';
import type { Server } from 'node:http';
import { WebSocket, WebSocketServer } from 'ws';
import type { Reason } from './errors.js';

const SIGN_IN_TIMEOUT_MS = 5000;
const GOODBYE_TIMEOUT_MS = 1000;
/** Room for small messages to wait beside one of the largest size, and what each costs beyond its bytes. */
const WAITING_ROOM_BYTES = 1024 * 1024;
const MESSAGE_OVERHEAD_BYTES = 256;

const MESSAGE_TOO_BIG = 1009;
const CLOSE_CODES: Partial<Record<Reason, number>> = {
  'message-too-large': MESSAGE_TOO_BIG,
  'storage-unavailable': 1013,
  'permission-denied': 4401,
  'token-expired': 4401,
  'token-changed': 4401,
};
const POLICY_VIOLATION = 1008;

/** What every hook finds in its `context`. */
export interface Visit {
  readonly socket: WebSocket;
  /** Lets the socket stay. */
  signedIn(): void;
}

/** `ws` refuses a large message by its header, before reading it, but gives the client no reason. */
class ExplainingSocket extends WebSocket {
  override close(code?: number, reason?: string | Buffer): void {
    super.close(
      code,
      reason ?? (code === MESSAGE_TOO_BIG ? ('message-too-large' satisfies Reason) : undefined),
    );
  }
}

/** Hands an HTTP server's WebSockets to Hocuspocus. */
export function acceptSockets(server: Server, hocuspocus: Hocuspocus, maxMessageBytes: number) {
  const sockets = new WebSocketServer({
    server,
    WebSocket: ExplainingSocket,
    maxPayload: maxMessageBytes,
    // Hocuspocus routes a message at once and handles it later. A client that leaves a document and joins it
    // again within one packet would have its token sent to the connection that is closing.
    allowSynchronousEvents: false,
  });
  sockets.on('connection', (socket, request) => {
    socket.on('error', (error) => console.error(`Dropped a client: ${error.message}`));
    limitWaiting(socket, hocuspocus, maxMessageBytes + WAITING_ROOM_BYTES);
    const timer = setTimeout(() => socket.terminate(), SIGN_IN_TIMEOUT_MS);
    const visit: Visit = { socket, signedIn: () => clearTimeout(timer) };
    hocuspocus.handleConnection(socket, request, visit);
  });
  return sockets;
}

/** Ends a socket, which hears and says nothing more. Its provider reconnects, and sends what the server lacks. */
export function hangUp(socket: WebSocket, reason: Reason): void {
  socket.removeAllListeners('message');
  socket.close(CLOSE_CODES[reason] ?? POLICY_VIOLATION, reason);
  setTimeout(() => socket.terminate(), GOODBYE_TIMEOUT_MS).unref();
}

/** Puts a client out of one document, for a cause that reconnecting would not mend. Its other documents go on. */
export function expel(connection: Connection, reason: Reason): void {
  connection.send(new OutgoingMessage(connection.document.name).writePermissionDenied(reason).toUint8Array());
  connection.close({ code: POLICY_VIOLATION, reason });
}

/** Hocuspocus keeps every message for a document that the socket has not been let into, even after refusing it. */
function limitWaiting(socket: WebSocket, hocuspocus: Hocuspocus, maxBytes: number): void {
  const waiting = new Map<string, number>();
  let total = 0;
  socket.on('message', (data: Buffer) => {
    let name: string;
    try {
      name = new IncomingMessage(data).readVarString();
    } catch {
      return hangUp(socket, 'malformed-message');
    }
    const before = waiting.get(name) ?? 0;
    if (hocuspocus.documents.get(name)?.connections.has(socket)) {
      total -= before;
      waiting.delete(name);
      return;
    }
    const cost = data.length + MESSAGE_OVERHEAD_BYTES;
    waiting.set(name, before + cost);
    total += cost;
    if (total > maxBytes) hangUp(socket, 'too-much-waiting');
  });
}
