// Which messages of a client that has been let in reach the document.
import {
  IncomingMessage,
  MessageType,
  OutgoingMessage,
  type Connection,
  type Extension,
} from '@hocuspocus/server';
import * as Y from 'yjs';
import { expel, hangUp } from '../sockets.js';
import { grantOf } from './access.js';
import { SizeLimit } from './size-limit.js';

const SYNC_STEP_1 = 0;

/** Hocuspocus ignores a reader's updates, but would pass on its awareness and its stateless broadcasts. */
const FOR_READERS = new Set([MessageType.Sync, MessageType.SyncReply, MessageType.Auth, MessageType.CLOSE]);

/** A Hocuspocus extension that drops what a token does not allow, and what a document has no room for. */
export function screening(maxDocumentBytes: number): Extension {
  const limit = new SizeLimit(maxDocumentBytes);

  function admits(connection: Connection, bytes: Uint8Array): boolean {
    const { document } = connection;
    // Messages that waited for the document to load are handed over together, perhaps long after they came.
    if (!document.hasConnection(connection)) return false;
    if (grantOf(connection).expiresAt <= Date.now()) {
      hangUp(connection.webSocket, 'token-expired');
      return false;
    }

    const { type, update } = parse(bytes);
    if (connection.readOnly) {
      if (type === MessageType.Awareness) answerHeartbeat(connection);
      return FOR_READERS.has(type);
    }
    if (!update || limit.admits(document, update)) return true;
    console.error(
      `Refused a write that takes ${JSON.stringify(document.name)} past ${maxDocumentBytes} bytes.`,
    );
    expel(connection, 'document-too-large');
    return false;
  }

  return {
    async beforeHandleMessage({ connection, update: bytes }) {
      try {
        if (admits(connection, bytes)) return;
      } catch {
        expel(connection, 'malformed-message');
      }
      // Rejecting would close the connection. The only way to drop one message is never to answer.
      await new Promise(() => {});
    },
  };
}

function parse(bytes: Uint8Array): { type: MessageType; update?: Uint8Array } {
  const message = new IncomingMessage(bytes);
  message.readVarString();
  const type: MessageType = message.readVarUint();
  const isSync = type === MessageType.Sync || type === MessageType.SyncReply;
  if (!isSync || message.readVarUint() === SYNC_STEP_1) return { type };
  const update = message.readVarUint8Array();
  // Hocuspocus would apply as much of a broken update as it could read, and acknowledge it.
  Y.decodeUpdate(update);
  return { type, update };
}

/** A provider takes the echo of its awareness as a sign of life, and reconnects after 30 s without one. */
function answerHeartbeat(connection: Connection): void {
  const { name, awareness } = connection.document;
  connection.send(new OutgoingMessage(name).createAwarenessUpdateMessage(awareness, []).toUint8Array());
}
