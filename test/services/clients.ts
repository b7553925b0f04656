import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import {
  HocuspocusProvider,
  HocuspocusProviderWebsocket,
  IncomingMessage,
  MessageType,
  OutgoingMessage,
  WebSocket,
  Y,
} from '../../apps/sync-server/src/testing/libraries.js';

export const eventually = (read) => expect.poll(read, { timeout: 40_000 });

/** A provider whose document already has `contents`. It records each refusal and each hanging up. */
export function openClient(
  { url, token },
  { name = 'list', contents = {}, socket: shared = undefined } = {},
) {
  const document = new Y.Doc();
  const map = document.getMap('map');
  for (const [key, value] of Object.entries(contents)) map.set(key, value);
  const retries = { delay: 200, minDelay: 100, maxDelay: 400 };
  const socket = shared ?? new HocuspocusProviderWebsocket({ url, WebSocketPolyfill: WebSocket, ...retries });
  const provider = new HocuspocusProvider({ websocketProvider: socket, name, document, token });
  const [refusals, closings, stateless] = [[], [], []];
  provider.on('authenticationFailed', ({ reason }) => refusals.push(reason));
  provider.on('close', ({ event }) => closings.push(event.reason));
  provider.on('stateless', ({ payload }) => stateless.push(payload));
  const answered = new Promise((resolve) => {
    provider.on('synced', () => resolve('synced'));
    provider.on('authenticationFailed', ({ reason }) => resolve(reason));
  });
  provider.attach();

  function leave() {
    provider.destroy();
    if (shared) return;
    // A socket that is closed while it connects reports an error, after the provider has stopped listening.
    socket.webSocket?.on('error', () => {});
    socket.destroy();
    socket.connect = async () => {};
  }
  onTestFinished(leave);
  const acknowledged = () => eventually(() => provider.hasUnsyncedChanges).toBe(false);
  const write = (key, value) => (map.set(key, value), acknowledged());
  const sees = (expected) => eventually(() => map.toJSON()).toEqual(expected);
  const seen = { refusals, closings, stateless };
  return { document, map, socket, provider, ...seen, answered, acknowledged, write, sees, leave };
}

/** Opens a client, and resolves once the server has answered it and acknowledged its contents. */
export async function connect(server, options = {}) {
  const client = openClient(server, options);
  const answer = await client.answered;
  if (answer === 'synced') await client.acknowledged();
  return { ...client, answer };
}

/** A client that sends whatever it is told to, and keeps all that it hears. */
export async function connectRaw({ url }) {
  const socket = new WebSocket(url);
  onTestFinished(() => socket.terminate());
  const heard = [];
  socket.on('message', (data) => heard.push(data));
  const closed = once(socket, 'close').then(([, reason]) => String(reason));
  await once(socket, 'open');
  const send = (message) => socket.send(message.toUint8Array());
  const count = (type) => heard.filter((data) => typeOf(data) === type).length;
  return {
    socket,
    closed,
    send,
    count,
    text: () => Buffer.concat(heard).toString('latin1'),
    signIn(name, token) {
      const message = new IncomingMessage([]);
      message.writeVarString(name);
      message.writeVarUint(MessageType.Auth);
      message.writeVarUint(0);
      message.writeVarString(token);
      send(message);
    },
    write: (name, update) => send(new OutgoingMessage(name).createSyncMessage().writeUpdate(update)),
    read: (name) => send(new OutgoingMessage(name).createSyncMessage().writeFirstSyncStepFor(new Y.Doc())),
    acknowledged: (times) => eventually(() => count(MessageType.SyncStatus)).toBe(times),
  };
}

function typeOf(data) {
  const message = new IncomingMessage(data);
  message.readVarString();
  return message.readVarUint();
}

/** One update for each entry, each building on the one before. */
export function updatesOf(contents) {
  const document = new Y.Doc();
  const updates = [];
  document.on('update', (update) => updates.push(update));
  for (const [key, value] of Object.entries(contents)) document.getMap('map').set(key, value);
  return updates;
}
