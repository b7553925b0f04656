/**
 * What the extension sends when a button is pressed in its window. It comes from outside, so nothing is
 * certain.
 */
export interface Message {
  readonly type?: string;
  /** With a jump or a rollback: a state that was sent earlier, as JSON. */
  readonly state?: string;
  readonly payload?: { readonly type?: string; readonly status?: boolean };
}

/** One store's line to the extension. */
export interface Connection {
  /** Starts a new list. The window forgets that it was paused unless `lifted` says so. */
  init(state: unknown, lifted?: { readonly isPaused: boolean }): void;
  send(action: { readonly type: string }, state: unknown): void;
  subscribe(listener: (message: Message) => void): (() => void) | undefined;
  unsubscribe?(): void;
  error?(message: string): void;
}

interface Extension {
  connect(options: object): Connection;
}

/** The Redux DevTools extension, if the page has it. */
export function findExtension(): Extension | undefined {
  const page = (typeof window === 'undefined' ? globalThis : window) as {
    __REDUX_DEVTOOLS_EXTENSION__?: Extension;
  };
  return page.__REDUX_DEVTOOLS_EXTENSION__;
}
