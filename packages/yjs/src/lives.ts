// An id can be removed and used again, and two devices can add it without knowing of each other. Each such use
// is a life. An edit names the lives that it was made to, and counts only while one of them lasts.

/** The name of a life: its writer's client id in base 36, if it has one writer, and then its generation. */
export type Life = string;

/** The life of whatever devices come by separately and mean the same by: seeds, copies, and layout 1's adds. */
export const FIRST_LIFE: Life = '.0';

const SPELLING = /^(?:\.0|\.[1-9]\d{0,14}|(?:0|[1-9a-z][\da-z]{0,10})(?:\.[1-9]\d{0,14})?)$/;

/** The life that an add begins. A generation is how often the id has been removed, so no two adds share one. */
export function ownLife(clientId: number, generation: number): Life {
  return clientId.toString(36) + (generation === 0 ? '' : `.${generation}`);
}

/** The life that all devices' copies share in one generation. */
export function commonLife(generation: number): Life {
  return generation === 0 ? FIRST_LIFE : `.${generation}`;
}

/** Whether a value from the document names a life. */
export function isLife(value: unknown): value is Life {
  return typeof value === 'string' && SPELLING.test(value);
}

/** How often the id had been removed when a life began. */
export function generationOf(life: Life): number {
  const dot = life.indexOf('.');
  return dot < 0 ? 0 : Number(life.slice(dot + 1));
}

/** The client that began a life, or `NaN` for a common one. */
export function writerOf(life: Life): number {
  return parseInt(life, 36);
}

/** Whether two lists have a life in common. */
export function overlap(some: readonly Life[], others: readonly Life[]): boolean {
  return some.some((life) => others.includes(life));
}

/** Of records that compete, the one made to the strongest of `lasting`, which is in ascending order. */
export function strongest<Record extends { readonly lives: readonly Life[] }>(
  records: readonly Record[],
  lasting: readonly Life[],
): Record | undefined {
  if (records.length === 1) return overlap(records[0]!.lives, lasting) ? records[0] : undefined;
  let best: Record | undefined;
  let bestRank = -1;
  for (const record of records) {
    const rank = record.lives.reduce((most, life) => Math.max(most, lasting.lastIndexOf(life)), -1);
    // The names settle a tie, so that the order of delivery cannot.
    if (rank > bestRank || (best && rank === bestRank && String(record.lives) > String(best.lives))) {
      [best, bestRank] = [record, rank];
    }
  }
  return best;
}
