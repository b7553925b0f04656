import { Devtools } from 'keyfold/devtools';
import { createHooks } from 'keyfold/react';
import { type ReactNode, useMemo, useState } from 'react';
import { Definition } from './Definition.js';
import { ExportButtons } from './ExportButtons.js';
import { FocusedHeading } from './FocusedHeading.js';
import type { Loaded } from './Keys.js';
import { SearchedRows } from './SearchedRows.js';
import { usePageTheme } from './use-page-theme.js';

interface ExploreProps extends Loaded {
  readonly fileName: string;
  readonly onBack: () => void;
}

/** A file in its store: the rows, their definition and the devtools. */
export function Explore({ store, layout, fileName, onBack }: ExploreProps): ReactNode {
  const { useSelector } = useMemo(() => createHooks(store), [store]);
  const table = useSelector((state) => state.rows);
  const theme = usePageTheme();
  const [asLoaded] = useState(store.getState);

  function leave(): void {
    const isEdited = store.getState() !== asLoaded;
    if (!isEdited || confirm('Changing the keys reads the rows afresh, without your edits. Go on?')) onBack();
  }

  return (
    <div className="own-file-explore">
      <section className="panel own-file-rows" aria-label="Rows">
        <div className="panel-header">
          <FocusedHeading>{fileName}</FocusedHeading>
          <div className="row">
            <button type="button" onClick={leave}>
              Change keys
            </button>
            <ExportButtons rows={table} layout={layout} fileName={fileName} />
          </div>
        </div>
        <SearchedRows store={store} table={table} layout={layout} />
      </section>
      <Definition layout={layout} />
      <div className="panel own-file-devtools" data-devtools tabIndex={-1}>
        <Devtools store={store} placement="inline" theme={theme} />
      </div>
    </div>
  );
}
