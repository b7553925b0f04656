import { useState } from 'react';
import type { ReactNode } from 'react';
import { OwnFile } from './own-file/index.js';
import { useSession } from './session/use-session.js';
import { Credits } from './shell/Credits.js';
import { ErrorBoundary } from './shell/ErrorBoundary.js';
import { Header } from './shell/Header.js';
import { LoadingPanel } from './shell/LoadingPanel.js';
import { linkTo, useRoute } from './shell/route.js';
import { SkipLinks } from './shell/SkipLinks.js';
import { useTheme } from './shell/theme.js';
import { Toolbar } from './shell/Toolbar.js';
import { WorldView } from './WorldView.js';
import './shell/shell.css';

/** The explorer. Both views stay mounted, so that neither forgets its work while the other is shown. */
export function App(): ReactNode {
  const loading = useSession();
  const route = useRoute();
  const [theme, setTheme] = useTheme();
  const [hasDevtools, setHasDevtools] = useState(true);
  const inWorld = route.view === 'world';

  const [worldRoute, setWorldRoute] = useState(route);
  if (inWorld && (route.scope !== worldRoute.scope || route.city !== worldRoute.city)) setWorldRoute(route);
  const { scope, city } = worldRoute;

  return (
    <>
      <SkipLinks hasDevtools={hasDevtools || !inWorld} />
      <Header view={route.view} worldLink={linkTo(scope, city)} theme={theme} onTheme={setTheme}>
        {inWorld && loading.status === 'ready' && (
          <Toolbar
            session={loading.session}
            scope={scope}
            hasDevtools={hasDevtools}
            onDevtools={setHasDevtools}
          />
        )}
      </Header>
      <main id="main" tabIndex={-1}>
        <div hidden={!inWorld}>
          <ErrorBoundary>
            {loading.status === 'ready' ? (
              <WorldView
                session={loading.session}
                scope={scope}
                city={city}
                problem={route.problem}
                hasDevtools={hasDevtools}
                theme={theme}
              />
            ) : (
              <LoadingPanel loading={loading} />
            )}
          </ErrorBoundary>
        </div>
        <div hidden={inWorld}>
          <ErrorBoundary>
            <OwnFile />
          </ErrorBoundary>
        </div>
      </main>
      {inWorld && <Credits />}
    </>
  );
}
