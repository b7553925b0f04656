import { KeyfoldError, type Store, type Tables } from 'keyfold';
import { inspect } from 'keyfold/extend';
import { useEffect, useMemo, type ReactElement } from 'react';
import { abbreviate } from './literals/format.js';
import { createMonitor, type Monitor } from './monitor.js';
import { Dock } from './shell/dock.js';
import { useNavigation } from './shell/navigation.js';
import { Panel } from './shell/panel.js';
import { InBody, ShadowHost } from './shell/shadow-host.js';

const PLACEMENTS = ['docked', 'inline'] as const;
const THEMES = ['auto', 'light', 'dark'] as const;

/** The props of {@link Devtools}. */
export interface DevtoolsProps<T extends Tables> {
  /** The store to show. */
  readonly store: Store<T>;
  /**
   * `'docked'` (default) is a button that opens along the bottom of the window. `'inline'` fills its
   * container.
   */
  readonly placement?: 'docked' | 'inline' | undefined;
  /** Default: `'auto'`, which follows the system. */
  readonly theme?: 'auto' | 'light' | 'dark' | undefined;
}

interface WorkspaceProps {
  readonly monitor: Monitor;
  readonly placement: (typeof PLACEMENTS)[number];
  readonly theme: (typeof THEMES)[number];
}

let monitorsMade = 0;

function expectOneOf(prop: string, value: unknown, choices: readonly unknown[]): void {
  if (choices.includes(value)) return;
  const known = choices.map((choice) => abbreviate(choice)).join(', ');
  throw new KeyfoldError('misuse', `Devtools has no ${prop} ${abbreviate(value)}. Use one of ${known}.`);
}

function Workspace({ monitor, placement, theme }: WorkspaceProps): ReactElement {
  const navigation = useNavigation();
  useEffect(() => monitor.start(), [monitor]);

  if (placement === 'docked') {
    return (
      <InBody>
        <ShadowHost placement={placement} theme={theme}>
          <Dock monitor={monitor} navigation={navigation} />
        </ShadowHost>
      </InBody>
    );
  }
  return (
    <ShadowHost placement={placement} theme={theme}>
      <section className="inline" aria-label="Keyfold devtools">
        <Panel monitor={monitor} navigation={navigation} />
      </section>
    </ShadowHost>
  );
}

/**
 * A panel that shows a store's tables, indexes, queries and commits, edits its entities and travels in time. It adds
 * no watcher, costs O(log n) per commit and table, and renders at most four times a second under any load.
 */
export function Devtools<T extends Tables>(props: DevtoolsProps<T>): ReactElement;
/** The same for any store. `lazy` and `memo` drop a component's type parameters and keep its last signature. */
export function Devtools(
  props: Omit<DevtoolsProps<Tables>, 'store'> & { readonly store: { getState(): unknown } },
): ReactElement;
export function Devtools(props: object): ReactElement {
  const { store, placement = 'docked', theme = 'auto' } = props as DevtoolsProps<Tables>;
  expectOneOf('placement', placement, PLACEMENTS);
  expectOneOf('theme', theme, THEMES);
  // The key gives another store a fresh panel, since the open table or entity may not exist in it.
  const { monitor, key } = useMemo(
    () => ({ monitor: createMonitor(inspect(inspect(store).store)), key: ++monitorsMade }),
    [store],
  );
  // The same element each time, so that a parent's renders do not become the panel's.
  return useMemo(
    () => <Workspace key={key} monitor={monitor} placement={placement} theme={theme} />,
    [key, monitor, placement, theme],
  );
}
