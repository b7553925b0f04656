import { useEffect, useRef, type KeyboardEvent, type ReactElement } from 'react';
import { useSyncExternalStore } from '../../../react/src/use-external-store.js';
import { EntityPane } from '../entity/entity-pane.js';
import { IndexesView } from '../indexes/indexes-view.js';
import type { Monitor } from '../monitor.js';
import { QueriesView } from '../queries/queries-view.js';
import { TablesView } from '../tables/tables-view.js';
import { TimelineView } from '../timeline/timeline-view.js';
import { Icon } from '../ui/icons.js';
import { figure } from '../ui/words.js';
import { Boundary } from './boundary.js';
import { PanelContext, usePanel } from './context.js';
import { TABS, type Navigation } from './navigation.js';

const VIEWS = { Tables: TablesView, Indexes: IndexesView, Queries: QueriesView, Timeline: TimelineView };

interface PanelProps {
  readonly monitor: Monitor;
  readonly navigation: Navigation;
  /** Adds a button that closes the panel. */
  readonly onClose?: () => void;
}

function Tabs(): ReactElement {
  const { navigation } = usePanel();

  function onKeyDown(event: KeyboardEvent): void {
    const current = TABS.indexOf(navigation.tab);
    const next = { ArrowLeft: current - 1, ArrowRight: (current + 1) % TABS.length, Home: 0, End: -1 }[
      event.key
    ];
    if (next === undefined) return;
    event.preventDefault();
    const tab = [...event.currentTarget.querySelectorAll('button')].at(next);
    tab?.focus();
    tab?.click();
  }

  return (
    <div className="tabs" role="tablist" aria-label="Views" onKeyDown={onKeyDown}>
      {TABS.map((tab) => (
        <button
          key={tab}
          id={`tab-${tab}`}
          type="button"
          role="tab"
          aria-selected={tab === navigation.tab}
          aria-controls="view"
          tabIndex={tab === navigation.tab ? 0 : -1}
          onClick={() => navigation.go({ tab, trail: [] })}
        >
          {tab}
        </button>
      ))}
    </div>
  );
}

function TravelBanner({ onReturn }: { readonly onReturn: () => void }): ReactElement {
  const { moment } = usePanel().view;
  return (
    <div className="banner">
      <p role="status">
        <strong>
          {moment
            ? `Showing the state ${moment.side} #${figure(moment.entry.number)}.`
            : 'Showing a preview.'}
        </strong>{' '}
        Writes go on unseen.
      </p>
      <button type="button" className="return" onClick={onReturn}>
        Back to the present
      </button>
    </div>
  );
}

/** The tabs, the current view and, over or beside it, the open entity. */
export function Panel({ monitor, navigation, onClose }: PanelProps): ReactElement {
  const view = useSyncExternalStore(monitor.subscribe, monitor.getView);
  const element = useRef<HTMLDivElement>(null);
  const { tab, trail } = navigation;
  const address = trail.at(-1);
  const CurrentView = VIEWS[tab];

  const focusTab = (): void =>
    element.current?.querySelector<HTMLElement>('[role=tab][aria-selected=true]')?.focus();

  // A hook may have started or stopped a query since the last commit.
  useEffect(() => (tab === 'Queries' ? monitor.poll() : undefined), [monitor, tab]);

  // A link to another view goes away with its own, and would leave the keyboard at the top of the page.
  const shownTab = useRef(tab);
  useEffect(() => {
    if (shownTab.current !== tab) focusTab();
    shownTab.current = tab;
  }, [tab]);

  function returnToPresent(): void {
    focusTab();
    monitor.travel(null);
  }

  return (
    <PanelContext.Provider value={{ monitor, view, navigation }}>
      <div ref={element} className="panel">
        <div className="bar">
          <h2 className="brand">
            <Icon name="key" />
            <span>Keyfold</span>
          </h2>
          <Tabs />
          {onClose && (
            <button type="button" className="quiet" aria-label="Close Keyfold devtools" onClick={onClose}>
              <Icon name="close" />
            </button>
          )}
        </div>
        {view.previewing && <TravelBanner onReturn={returnToPresent} />}
        <div className="body" data-entity-open={address !== undefined}>
          <div id="view" className="view" role="tabpanel" aria-labelledby={`tab-${tab}`}>
            <Boundary key={tab}>
              <CurrentView />
            </Boundary>
          </div>
          {address && <EntityPane address={address} />}
        </div>
      </div>
    </PanelContext.Provider>
  );
}
