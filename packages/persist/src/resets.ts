import type { Header } from './format.js';

let lastMoment = 0;

/** The time, which within one page never stands still or goes back. */
function now(): number {
  return (lastMoment = Math.max(Date.now(), lastMoment + 0.001));
}

/** Stands in for the time of a reset that there was no room to record: the least that differs from the last one. */
export function justAfter(resetAt: number): number {
  return resetAt + 0.0005;
}

/** What a tab's work is based on: the last reset that it knows of or, if it has read no header, when it began. */
export interface Era {
  readonly resetAt: number | undefined;
  readonly since: number;
}

/** Whether the database has been reset since an era began, so that no work of that era may be saved. */
export function hasEnded({ resetAt, since }: Era, header: Header): boolean {
  if (header.resetAt === 0) return false;
  // A reset that lies in the future was made before the clock was put back.
  return resetAt === undefined
    ? since < header.resetAt && header.resetAt <= now()
    : resetAt !== header.resetAt;
}

/** Where one tab stands with the resets of its database. */
export class Resets {
  era: Era = { resetAt: undefined, since: now() };
  /** When the store was reset, if the database has yet to be. */
  pending: number | undefined;

  request(): void {
    this.pending = now();
  }

  /** Drops a pending reset if another tab has made a later one, which this tab must then follow. */
  giveWayTo(header: Header): void {
    const era = { resetAt: undefined, since: this.pending ?? Infinity };
    if (!hasEnded(era, header)) return;
    this.era = era;
    this.pending = undefined;
  }

  /** The tab's work is now based on the database as it has been since this reset. */
  enter(resetAt: number): void {
    this.era = { ...this.era, resetAt };
    if (this.pending === resetAt) this.pending = undefined;
  }
}
