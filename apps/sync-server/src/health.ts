import { setTimeout as sleep } from 'node:timers/promises';
import type { Saving } from './storage/saving.js';

const PING_TIMEOUT_MS = 2000;

/** Something that the server depends on. */
export interface Service {
  ping(): Promise<void>;
}

type ServiceState = 'up' | 'down' | 'unused';

/** What the health route answers. Anyone may ask, so it names no document and no address. */
export interface Health {
  readonly status: 'ok' | 'degraded';
  readonly database: ServiceState;
  readonly redis: ServiceState;
  readonly saving: 'ok' | 'failing';
  readonly unsavedDocuments: number;
}

/** Gives a function that asks the services how they are. Calls that overlap share one round of pings. */
export function healthCheck(saving: Saving, services: { database?: Service; redis?: Service }) {
  let underWay: Promise<Health> | undefined;

  async function check(): Promise<Health> {
    const [database, redis] = await Promise.all([stateOf(services.database), stateOf(services.redis)]);
    const { isFailing, unsaved } = saving;
    return {
      status: database === 'down' || redis === 'down' || isFailing ? 'degraded' : 'ok',
      database,
      redis,
      saving: isFailing ? 'failing' : 'ok',
      unsavedDocuments: unsaved.length,
    };
  }

  return (): Promise<Health> => (underWay ??= check().finally(() => (underWay = undefined)));
}

async function stateOf(service: Service | undefined): Promise<ServiceState> {
  if (!service) return 'unused';
  const answer = service.ping().then<ServiceState, ServiceState>(
    () => 'up',
    () => 'down',
  );
  return Promise.race([answer, sleep<ServiceState>(PING_TIMEOUT_MS, 'down')]);
}
