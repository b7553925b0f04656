import type { Store, Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import type { ReactElement } from 'react';

/** The props of {@link Devtools}. */
export interface DevtoolsProps<T extends Tables> {
  readonly store: Store<T>;
  /** `'docked'` (default) floats at the bottom of the window. `'inline'` fills its container. */
  readonly placement?: 'docked' | 'inline' | undefined;
  /** Default: `'auto'`, which follows the system. */
  readonly theme?: 'auto' | 'light' | 'dark' | undefined;
}

/** A panel that lists a store's tables. */
export function Devtools<T extends Tables>({ store }: DevtoolsProps<T>): ReactElement {
  return <section aria-label="Keyfold devtools">{[...inspect(store).tables.keys()].join(', ')}</section>;
}
