import type { Key } from 'keyfold';
import type { IndexInfo } from 'keyfold/extend';
import { useMemo, useState, type ReactElement } from 'react';
import { toSource } from '../literals/format.js';
import type { AnyTable } from '../reading.js';
import { Listbox } from '../rows/listbox.js';
import { usePanel } from '../shell/context.js';
import { Problem } from '../ui/notes.js';
import { Value } from '../ui/value.js';
import { figure } from '../ui/words.js';
import { BucketPlot } from './bucket-plot.js';
import { largestFirst, type Census } from './census.js';
import { keyQuery } from './query.js';
import { useCensus } from './use-census.js';

function KeyList({ census, bySize }: { readonly census: Census; readonly bySize: boolean }): ReactElement {
  const { navigation } = usePanel();
  const [picked, setPicked] = useState(-1);
  const order = useMemo(() => (bySize ? largestFirst(census) : undefined), [census, bySize]);
  const keyAt = (row: number): Key => census.keys[order?.[row] ?? row] as Key;
  const sizeAt = (row: number): number => census.sizes[order?.[row] ?? row] ?? 0;

  // The row stays selected for as long as the query is for its key.
  const { kind, text } = navigation.query;
  const selected = kind === 'key' && picked in census.keys && text === toSource(keyAt(picked)) ? picked : -1;

  function select(row: number): void {
    setPicked(row);
    navigation.go({ query: keyQuery(keyAt(row)) });
  }

  return (
    <Listbox id="key" label="Keys" count={census.keys.length} selected={selected} onSelect={select}>
      {(row) => (
        <>
          <Value of={keyAt(row)} />
          <span className="meter">
            <i style={{ width: `${(100 * sizeAt(row)) / census.largest}%` }} />
          </span>
          <span className="count">{figure(sizeAt(row))}</span>
        </>
      )}
    </Listbox>
  );
}

/** An index's keys, and how its entities are spread over them. */
export function KeysSection({
  table,
  index,
}: {
  readonly table: AnyTable;
  readonly index: IndexInfo;
}): ReactElement {
  const { outcome, status, recount } = useCensus(table, index);
  const [bySize, setBySize] = useState(false);

  function contents(): ReactElement {
    if (!outcome) return <p className="muted">Counting keys…</p>;
    if (!outcome.ok) return <Problem>{outcome.message}</Problem>;
    if (outcome.value.keys.length === 0) return <p className="muted">No entity is filed in this index.</p>;
    return (
      <>
        <BucketPlot census={outcome.value} />
        <KeyList census={outcome.value} bySize={bySize} />
      </>
    );
  }

  return (
    <div className="section keys">
      <div className="section-head">
        <h3>Keys</h3>
        {outcome && status !== 'current' && (
          <button type="button" className="link" onClick={recount}>
            {status === 'counting' ? 'Counting…' : 'Table changed: recount'}
          </button>
        )}
        {!index.unique && (
          <label>
            <input type="checkbox" checked={bySize} onChange={(event) => setBySize(event.target.checked)} />
            Largest first
          </label>
        )}
      </div>
      {contents()}
    </div>
  );
}
