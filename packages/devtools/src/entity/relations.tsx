import type { Key } from 'keyfold';
import type { IndexInfo, UnknownEntity } from 'keyfold/extend';
import type { ReactElement, ReactNode } from 'react';
import { bucketOf, tableIn } from '../reading.js';
import { usePanel } from '../shell/context.js';
import { CappedList } from '../ui/capped-list.js';
import { EntityLink, KeyLink } from '../ui/links.js';
import { figure } from '../ui/words.js';
import type { EntityProps } from './fields.js';

/** How many referring entities get a link each. The rest are a query away. */
const REFERRERS_SHOWN = 8;

interface PerIndexProps {
  readonly title: string;
  readonly indexes: readonly IndexInfo[];
  readonly nameOf: (index: IndexInfo) => string;
  readonly children: (index: IndexInfo) => ReactNode;
}

function PerIndex({ title, indexes, nameOf, children }: PerIndexProps): ReactElement | null {
  if (indexes.length === 0) return null;
  return (
    <div className="section">
      <h4>{title}</h4>
      <ul className="pairs" aria-label={title}>
        {indexes.map((index, position) => (
          <li key={position}>
            <span className="name">{nameOf(index)}</span>
            {children(index)}
          </li>
        ))}
      </ul>
    </div>
  );
}

function chips(keys: readonly Key[], none: string, render: (key: Key) => ReactNode): ReactElement {
  if (keys.length === 0) return <span className="muted">{none}</span>;
  return (
    <CappedList className="chips" items={keys}>
      {render}
    </CappedList>
  );
}

function whyNotFiled({ options }: IndexInfo, entity: UnknownEntity): string {
  if (options.where && !options.where(entity)) return 'left out by where';
  return options.each ? 'no keys' : 'null key, so left out';
}

function Referrers({ index, id }: { readonly index: IndexInfo; readonly id: Key }): ReactElement {
  const referrers = bucketOf(tableIn(usePanel().view.state, index.table), index, id);
  return (
    <div className="chips">
      {chips(referrers.slice(0, REFERRERS_SHOWN).ids(), 'nothing', (referrer) => (
        <EntityLink table={index.table} id={referrer} />
      ))}
      {referrers.size > REFERRERS_SHOWN && (
        <KeyLink index={index} of={id}>
          All {figure(referrers.size)}
        </KeyLink>
      )}
    </div>
  );
}

/** The keys that an entity is filed under, what it refers to and what refers to it. O(log n) per index. */
export function Relations({ table, entity }: EntityProps): ReactElement {
  const references = table.indexes.filter((index) => index.options.references !== undefined);
  return (
    <>
      <PerIndex title="Filed under" indexes={table.indexes} nameOf={(index) => index.name}>
        {(index) =>
          chips(index.keysOf(entity), whyNotFiled(index, entity), (key) => <KeyLink index={index} of={key} />)
        }
      </PerIndex>
      <PerIndex
        title="Refers to"
        indexes={references}
        nameOf={(index) => `${index.name} → ${index.options.references}`}
      >
        {(index) =>
          chips(index.targetsOf(entity), 'nothing', (id) => (
            <EntityLink table={index.options.references!} id={id} />
          ))
        }
      </PerIndex>
      <PerIndex
        title="Referred to by"
        indexes={table.referencedBy}
        nameOf={(index) => `${index.table}.${index.name}`}
      >
        {(index) => <Referrers index={index} id={table.idOf(entity)} />}
      </PerIndex>
    </>
  );
}
