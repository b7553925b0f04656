import type { Key } from 'keyfold';
import { deepEqual, type IndexInfo } from 'keyfold/extend';
import { useState } from 'react';
import { EMPTY_QUERY, keyQuery, type Query } from '../indexes/query.js';
import type { Entry } from '../monitor.js';
import { BLANK_QUESTION, type QuestionText } from '../queries/asking.js';

/** The panel's views. */
export const TABS = ['Tables', 'Indexes', 'Queries', 'Timeline'] as const;

/** How many entities Back can retrace. */
const TRAIL_LIMIT = 50;

/** Which entity, in which table. */
export interface EntityAddress {
  readonly table: string;
  readonly id: Key;
}

/** What the user is looking at. It outlives a change of tab, and the closing of the dock. */
interface Place {
  readonly tab: (typeof TABS)[number];
  readonly table?: string;
  readonly index?: IndexInfo;
  readonly query: Query;
  /** The key of the selected live query. */
  readonly liveQuery?: string;
  readonly isConsole?: boolean;
  readonly question: QuestionText;
  /** The entities opened so far. The last is showing. */
  readonly trail: readonly EntityAddress[];
  /** The selected commit, and the timeline as it was when that was selected. */
  readonly selection?: { readonly entry: Entry; readonly entries: readonly Entry[] } | undefined;
  /** The timeline as it was when the user paused it. */
  readonly paused?: readonly Entry[] | undefined;
}

/** The place, and the ways to leave it. */
export interface Navigation extends Place {
  go(changes: Partial<Place>): void;
  openEntity(address: EntityAddress): void;
  openKey(index: IndexInfo, key: Key): void;
}

/** Holds the place of one panel. */
export function useNavigation(): Navigation {
  const [place, setPlace] = useState<Place>({
    tab: 'Tables',
    query: EMPTY_QUERY,
    question: BLANK_QUESTION,
    trail: [],
  });
  const go = (changes: Partial<Place>): void => setPlace((current) => ({ ...current, ...changes }));
  return {
    ...place,
    go,
    openEntity(address) {
      if (!deepEqual(address, place.trail.at(-1)))
        go({ trail: [...place.trail, address].slice(-TRAIL_LIMIT) });
    },
    openKey: (index, key) => go({ tab: 'Indexes', index, query: keyQuery(key), trail: [] }),
  };
}
