/** Why a client was turned away. Its provider reports this as `reason`. */
export type Reason =
  | 'permission-denied'
  | 'token-expired'
  | 'token-changed'
  | 'document-too-large'
  | 'message-too-large'
  | 'malformed-message'
  | 'too-much-waiting'
  | 'unreadable-document'
  | 'storage-unavailable';

/** Hocuspocus logs the message of an error that a hook throws, and tells the client only its `reason`. */
export class Refusal extends Error {
  constructor(
    readonly reason: Reason,
    message: string,
  ) {
    super(message);
  }
}

/** What went wrong, in words. A failure to connect to a host of several addresses has only a code. */
export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error.message || (codeOf(error) ?? error.name);
}

/** The code that Node gives a system error, such as `ENOENT`. */
export function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException | undefined)?.code;
}

/** A service's address without its user, password and options, fit for a log. */
export function addressOf(url: string): string {
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}
