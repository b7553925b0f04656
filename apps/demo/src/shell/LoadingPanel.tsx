import type { ReactNode } from 'react';
import { countCities, formatNumber } from '../format.js';
import type { Progress } from '../session/open.js';
import type { Loading } from '../session/use-session.js';

/** The share of the bar that the download fills. The rest stands for building the indexes. */
const DOWNLOAD_SHARE = 0.8;

function describe(progress: Progress | undefined): string {
  if (!progress) return 'Fetching the data…';
  const { loaded, total } = progress;
  return loaded < total
    ? `${formatNumber(loaded)} of ${countCities(total)}`
    : `Indexing ${countCities(total)}…`;
}

/** What stands in for the world until it has loaded. */
export function LoadingPanel({ loading }: { loading: Exclude<Loading, { status: 'ready' }> }): ReactNode {
  if (loading.status === 'failed') {
    return (
      <div className="panel splash" role="alert">
        <h2>The cities could not be loaded</h2>
        <p className="alert error">{loading.reason}</p>
        <p className="muted">Check that the server is still running. Your saved edits are untouched.</p>
        <button className="primary" onClick={loading.retry}>
          Try again
        </button>
      </div>
    );
  }
  const { progress } = loading;
  return (
    <div className="panel splash">
      <h2 id="loading-title">Loading the world’s cities</h2>
      <progress
        aria-labelledby="loading-title"
        value={progress?.total ? (DOWNLOAD_SHARE * progress.loaded) / progress.total : 0}
      />
      <p className="muted number">{describe(progress)}</p>
      <p className="muted">
        They all go into one store, in this tab. You can also <a href="#view=file">explore a file of yours</a>
        .
      </p>
    </div>
  );
}
