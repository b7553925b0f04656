import type { Key } from 'keyfold';

/** A key as it is written in a message. */
export function describeKey(key: Key): string {
  if (typeof key === 'string') return JSON.stringify(key.length > 80 ? `${key.slice(0, 80)}…` : key);
  if (typeof key === 'bigint') return `${key}n`;
  if (key instanceof Date) return `Date(${key.toJSON()})`;
  return Array.isArray(key) ? `[${key.map(describeKey).join(', ')}]` : String(key);
}

/** What a caught value says, for quoting in a message. */
export function describeCause(cause: unknown): string {
  const { message, name } = Object(cause) as Partial<Error>;
  return String(message || name || 'no reason was given').replace(/\.$/, '');
}
