import { createStore, table } from 'keyfold';

/** Messages for the user. They have a store of their own, since they are neither saved nor shared. */
export const notices = createStore({ notices: table<{ id: string; text: string }>() });

export function notify(text: string) {
  notices.tables.notices.add({ id: crypto.randomUUID(), text });
}

export function notifyOfRefusal({ mutation, reason }: { mutation: { label?: string }; reason: unknown }) {
  notify(`Could not ${mutation.label}. ${reason instanceof Error ? reason.message : reason}`);
}
