import type { ReactElement } from 'react';
import { usePanel } from '../shell/context.js';
import { Segments } from '../ui/segments.js';
import { Console } from './console.js';
import { LiveQueries } from './live-queries.js';

/** The live queries, or a console for one's own. */
export function QueriesView(): ReactElement {
  const { navigation } = usePanel();
  const { isConsole = false } = navigation;
  return (
    <div className="main">
      <div className="toolbar">
        <Segments
          label="Queries"
          titles={['Live', 'Console']}
          selected={Number(isConsole)}
          onSelect={(position) => navigation.go({ isConsole: position === 1 })}
        />
      </div>
      {isConsole ? <Console /> : <LiveQueries />}
    </div>
  );
}
