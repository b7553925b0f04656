import type {
  connectedPayload,
  Connection,
  Extension,
  onAuthenticatePayload,
  onTokenSyncPayload,
} from '@hocuspocus/server';
import { Refusal } from '../errors.js';
import { hangUp, type Visit } from '../sockets.js';

/** How long before its token expires a client is asked for a new one, unless that is over half its life. */
const RENEWAL_NOTICE_MS = 30_000;
/** A longer timer would overflow, or fall far behind a clock that is corrected. */
const LONGEST_WAIT_MS = 60_000;

/** What a token allows on one document. */
export interface Grant {
  readonly canWrite: boolean;
  /** In milliseconds since 1970. */
  expiresAt: number;
}

/** Judges a token for a document, and rejects with a `Refusal` if it allows nothing. */
export type Authorize = (token: string, documentName: string) => Promise<Grant>;

/** A Hocuspocus extension that lets a client into a document for as long as it has a token for it. */
export class Access implements Extension {
  readonly #authorize: Authorize;
  readonly #timers = new WeakMap<Connection, NodeJS.Timeout>();

  constructor(authorize: Authorize) {
    this.#authorize = authorize;
  }

  async onAuthenticate({ token, documentName, connectionConfig, context }: onAuthenticatePayload) {
    const grant = await this.#authorize(token, documentName);
    connectionConfig.readOnly = !grant.canWrite;
    (context as Visit).signedIn();
    return { grant };
  }

  async connected({ connection }: connectedPayload): Promise<void> {
    if (grantOf(connection).expiresAt === Infinity) return;
    connection.onClose(() => clearTimeout(this.#timers.get(connection)));
    this.#watch(connection);
  }

  async onTokenSync({ token, documentName, connection }: onTokenSyncPayload): Promise<void> {
    const grant = grantOf(connection);
    try {
      const renewed = await this.#authorize(token, documentName);
      // A reader that may now write has to sync afresh, since what it wrote before was dropped.
      if (renewed.canWrite !== grant.canWrite) return hangUp(connection.webSocket, 'token-changed');
      if (renewed.expiresAt === grant.expiresAt) return;
      grant.expiresAt = renewed.expiresAt;
      this.#watch(connection);
    } catch (error) {
      hangUp(connection.webSocket, error instanceof Refusal ? error.reason : 'permission-denied');
    }
  }

  /** Asks for a new token in good time, and hangs up at the expiry, since even a silent client goes on reading. */
  #watch(connection: Connection): void {
    const { expiresAt } = grantOf(connection);
    const notice = Math.min(RENEWAL_NOTICE_MS, (expiresAt - Date.now()) / 2);
    this.#at(connection, expiresAt - notice, () => {
      connection.requestToken();
      this.#at(connection, expiresAt, () => hangUp(connection.webSocket, 'token-expired'));
    });
  }

  /** Sets a connection's one alarm. */
  #at(connection: Connection, time: number, act: () => void): void {
    clearTimeout(this.#timers.get(connection));
    if (!connection.document.hasConnection(connection)) return;
    const left = time - Date.now();
    if (left <= 0) return act();
    const timer = setTimeout(() => this.#at(connection, time, act), Math.min(left, LONGEST_WAIT_MS));
    this.#timers.set(connection, timer);
  }
}

/** What a connection's latest token allows. */
export function grantOf(connection: Connection): Grant {
  return (connection.context as { grant: Grant }).grant;
}
