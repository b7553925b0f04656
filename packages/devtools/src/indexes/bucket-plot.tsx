import type { ReactElement } from 'react';
import { counted, entityCount, figure } from '../ui/words.js';
import type { Bin, Census } from './census.js';

const compact = /* @__PURE__ */ new Intl.NumberFormat('en', { notation: 'compact' });

function describe({ min, max, keys }: Bin): string {
  return `${counted(keys, 'key')} with ${min === max ? '' : `${figure(min)} to `}${entityCount(max)}`;
}

/** A histogram: how many keys have buckets of each size. */
export function BucketPlot({ census }: { readonly census: Census }): ReactElement {
  const { bins, keys, total, largest } = census;
  const tallest = Math.max(...bins.map((bin) => bin.keys));
  const figures = {
    Keys: keys.length,
    Entries: total,
    'Mean bucket': Math.round((10 * total) / keys.length) / 10,
    Largest: largest,
  };
  return (
    <>
      <dl className="figures">
        {Object.entries(figures).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{figure(value)}</dd>
          </div>
        ))}
      </dl>
      <figure className="plot">
        <div
          role="img"
          aria-label={`Bucket sizes: ${bins.map(describe).join('; ')}`}
          data-dense={bins.length > 10}
        >
          {bins.map((bin) => (
            <div key={bin.min} className="bin" title={describe(bin)}>
              <span>{bin.keys > 0 && compact.format(bin.keys)}</span>
              <i style={{ height: bin.keys && Math.max((48 * bin.keys) / tallest, 2) }} />
              <span>{bin.min === 1 ? 1 : `${compact.format(bin.min)}+`}</span>
            </div>
          ))}
        </div>
        <figcaption>Number of keys, by entities under the key</figcaption>
      </figure>
    </>
  );
}
