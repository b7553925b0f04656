import { Devtools } from 'keyfold/devtools';
import type { ReactNode } from 'react';
import { Browser, DeadEnd } from './browse/Browser.js';
import { SavedPlaces } from './places/index.js';
import { Search } from './search/Search.js';
import type { Session } from './session/open.js';
import { LastEdit, Warnings } from './shell/Notices.js';
import type { Theme } from './shell/theme.js';
import { StoreProvider } from './world/hooks.js';
import type { Scope } from './world/queries.js';

interface WorldViewProps {
  readonly session: Session;
  readonly scope: Scope;
  readonly city: number | undefined;
  /** What is wrong with the spec in the address. */
  readonly problem: string | undefined;
  readonly hasDevtools: boolean;
  readonly theme: Theme;
}

/** The countries and cities, with the devtools beside them. */
export function WorldView({ session, scope, city, problem, hasDevtools, theme }: WorldViewProps): ReactNode {
  return (
    <StoreProvider store={session.world}>
      <div className="world-view" data-alone={!hasDevtools}>
        <div className="stack">
          <Warnings session={session} />
          <Search />
          {problem === undefined ? (
            <Browser scope={scope} city={city} theme={theme} />
          ) : (
            <DeadEnd title="The query in this address cannot be run" reason={problem} />
          )}
          <SavedPlaces />
        </div>
        {hasDevtools && (
          <div className="panel world-devtools" data-devtools tabIndex={-1}>
            <Devtools store={session.world} placement="inline" theme={theme} />
          </div>
        )}
      </div>
      <LastEdit session={session} />
    </StoreProvider>
  );
}
