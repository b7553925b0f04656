import { useSyncExternalStore } from 'react';

/** Where the list stands with the sync server. */
export type Connection = 'local' | 'connecting' | 'connected' | 'offline' | 'refused';

/** How the list is being kept. It belongs to this tab, so it stays out of the shared store. */
export interface Status {
  readonly connection: Connection;
  /** Why the server refused, or why the shared list could not be read. */
  readonly problem: string | undefined;
  /** Whether the browser lets the list be saved. */
  readonly canSave: boolean;
}

let status: Status = { connection: 'local', problem: undefined, canSave: true };
const listeners = new Set<() => void>();

/** Changes the status and tells the components that show it. */
export function updateStatus(changes: Partial<Status>): void {
  status = { ...status, ...changes };
  for (const listener of listeners) listener();
}

/** The current status. */
export function useStatus(): Status {
  return useSyncExternalStore(subscribe, () => status);
}

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => listeners.delete(listener);
}
