import { Redis as RedisExtension } from '@hocuspocus/extension-redis';
import {
  Connection,
  OutgoingMessage,
  type afterLoadDocumentPayload,
  type afterUnloadDocumentPayload,
  type onChangePayload,
} from '@hocuspocus/server';
import { Redis } from 'ioredis';
import { once } from 'node:events';
import { addressOf, messageOf } from './errors.js';

const TIMEOUT_MS = 5000;
/** Redis drops a subscriber that falls 8 MB behind, so anything larger goes by way of the database. */
const MAX_RELAYED_BYTES = 4 * 1024 * 1024;

/** The extension awaits no publication, so one that failed would end the process. Here it is only a missed message. */
class BestEffortClient extends Redis {
  override async publish(channel: string | Buffer, message: string | Buffer): Promise<number> {
    if (message.length > MAX_RELAYED_BYTES) return 0;
    return super.publish(channel, message).catch(() => 0);
  }
}

/**
 * Hocuspocus's Redis extension, made to outlast an outage. It only makes changes arrive sooner: whatever it
 * misses, the instances learn from the database.
 */
export class Relay extends RedisExtension {
  private constructor(url: string, deployment: string) {
    super({
      // Channels ignore Redis's database numbers, so deployments that share a Redis would share documents.
      prefix: `keyfold:${deployment}`,
      disconnectDelay: 0,
      createClient: () =>
        new BestEffortClient(url, {
          // Nothing piles up during an outage. Instances compare their documents after it.
          enableOfflineQueue: false,
          autoResendUnfulfilledCommands: false,
          maxRetriesPerRequest: 0,
          autoResubscribe: false,
          connectTimeout: TIMEOUT_MS,
          socketTimeout: TIMEOUT_MS,
          retryStrategy: (attempt) => Math.min(attempt * 100, 1000),
        }),
    });
    const [receive] = this.sub.listeners('messageBuffer') as ((...parts: Buffer[]) => Promise<void>)[];
    this.sub.removeAllListeners('messageBuffer').on('messageBuffer', (channel: Buffer, message: Buffer) => {
      receive!(channel, message).catch((error) =>
        console.error(`Ignored a message from Redis: ${messageOf(error)}`),
      );
    });
  }

  /** Connects to Redis. Only instances of the same `deployment` hear each other. */
  static async open(url: string, deployment: string): Promise<Relay> {
    const relay = new Relay(url, deployment);
    const clients = [relay.pub, relay.sub];
    for (const client of clients) client.on('error', () => {});
    try {
      await Promise.all(clients.map((client) => once(client, 'ready')));
    } catch (error) {
      throw new Error(`Cannot use Redis at ${addressOf(url)}: ${messageOf(error)}`, { cause: error });
    }
    for (const client of clients) client.on('ready', () => relay.#rejoin());
    reportOutages(relay.sub as Redis);
    // A subscriber sends nothing of its own accord, so it would never notice a dead connection.
    setInterval(() => relay.ping().catch(() => {}), TIMEOUT_MS).unref();
    return relay;
  }

  /** Rejects if Redis does not answer. */
  async ping(): Promise<void> {
    await Promise.all([this.pub.ping(), this.sub.ping()]);
  }

  /** Takes in no more changes, so that a stopping server's last save is its last. */
  stopListening(): void {
    this.sub.removeAllListeners('messageBuffer');
  }

  /** Subscribes, and compares the document with other instances' copies. It opens whether or not that works. */
  override async afterLoadDocument(payload: Pick<afterLoadDocumentPayload, 'document' | 'documentName'>) {
    super.afterLoadDocument(payload as afterLoadDocumentPayload).catch(() => {});
  }

  /** An outage has ended every subscription already, and the extension would log its failure to end this one. */
  override async afterUnloadDocument(payload: afterUnloadDocumentPayload): Promise<void> {
    if (this.sub.status === 'ready') await super.afterUnloadDocument(payload);
  }

  /** Sends the update itself. The extension would take three messages, two with every deletion ever made. */
  override async onChange({ documentName, update, transactionOrigin }: onChangePayload): Promise<void> {
    if (!(transactionOrigin instanceof Connection)) return;
    const message = new OutgoingMessage(documentName).createSyncMessage().writeUpdate(update);
    const channel = `${this.configuration.prefix}:${documentName}`;
    await this.pub.publish(channel, Buffer.concat([this.messagePrefix, message.toUint8Array()]));
  }

  #rejoin(): void {
    for (const [documentName, document] of this.instance?.documents ?? []) {
      void this.afterLoadDocument({ documentName, document });
    }
  }
}

function reportOutages(client: Redis): void {
  client.once('close', () => {
    console.error('Lost Redis. Until it is back, changes reach other instances by way of the database.');
    client.once('ready', () => {
      console.error('Redis is back.');
      reportOutages(client);
    });
  });
}
