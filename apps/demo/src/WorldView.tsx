import { Devtools } from 'keyfold/devtools';
import type { ReactNode } from 'react';
import { Browser } from './browse/Browser.js';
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
  readonly theme: Theme;
}

/** The countries and cities, with the devtools beside them. */
export function WorldView({ session, scope, city, theme }: WorldViewProps): ReactNode {
  return (
    <StoreProvider store={session.world}>
      <div className="world-view">
        <div className="stack">
          <Warnings session={session} />
          <Search />
          <Browser scope={scope} city={city} theme={theme} />
          <SavedPlaces />
        </div>
        <div className="panel world-devtools">
          <Devtools store={session.world} placement="inline" theme={theme} />
        </div>
      </div>
      <LastEdit session={session} />
    </StoreProvider>
  );
}
