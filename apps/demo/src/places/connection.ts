// A browser logs every socket that fails to open, so nothing here runs until the user has asked to connect.
import { HocuspocusProvider, HocuspocusProviderWebsocket } from '@hocuspocus/provider';
import { recallServer, rememberServer, type Server } from './settings.js';
import { updateStatus } from './status.js';
import { doc } from './store.js';

const LONGEST_RETRY_DELAY_MS = 4000;

const REFUSALS = new Map([
  ['permission-denied', 'The server refused that token. Use the one that it prints when it starts.'],
  ['token-expired', 'That token has expired. Connect with a new one.'],
  ['document-too-large', 'The list is larger than the server allows.'],
  ['message-too-large', 'The changes to the list are larger than the server allows at once.'],
]);

let hangUp: (() => void) | undefined;

/** Why an address cannot be used, if it cannot. */
export function problemWithAddress(address: string): string | undefined {
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !['ws:', 'wss:'].includes(url.protocol) || address.includes('#')) {
    return 'Enter the address as the server prints it, beginning with ws:// or wss://.';
  }
  return undefined;
}

/** Shares the list through a server, and keeps trying whenever it cannot be reached. */
export function connect(server: Server): void {
  hangUp?.();
  rememberServer('sessionStorage', server);
  updateStatus({ connection: 'connecting', problem: undefined });

  const socket = new HocuspocusProviderWebsocket({ url: server.address, maxDelay: LONGEST_RETRY_DELAY_MS });
  const provider = new HocuspocusProvider({
    websocketProvider: socket,
    name: 'places',
    document: doc,
    token: server.token,
    onSynced() {
      rememberServer('localStorage', server);
      updateStatus({ connection: 'connected' });
    },
    onClose({ event }) {
      // The provider would send the same message again for ever.
      if (event.reason === 'message-too-large') giveUp(event.reason);
      else updateStatus({ connection: 'offline' });
    },
    onAuthenticationFailed: ({ reason }) => giveUp(reason),
  });
  provider.attach();

  // A socket is slow to notice that the network has changed. A server on this machine is within reach even
  // offline, so either way the thing to do is to try afresh.
  const retry = (): void => connect(server);
  addEventListener('online', retry);
  addEventListener('offline', retry);

  hangUp = () => {
    hangUp = undefined;
    removeEventListener('online', retry);
    removeEventListener('offline', retry);
    provider.destroy();
    socket.destroy();
    // Hocuspocus 3.4.4 leaves a timer running that would open a destroyed socket again.
    socket.connect = async () => {};
  };
}

/** Stops sharing. The list stays in this browser. */
export function disconnect(): void {
  hangUp?.();
  rememberServer('sessionStorage', undefined);
  updateStatus({ connection: 'local' });
}

function giveUp(reason: string): void {
  disconnect();
  const problem = REFUSALS.get(reason) ?? 'The server could not open the list. Its log says why.';
  updateStatus({ connection: 'refused', problem });
}

/** Connects again if this tab was sharing before it was reloaded. */
export function resume(): void {
  const server = recallServer('sessionStorage');
  if (server && !problemWithAddress(server.address)) connect(server);
}
