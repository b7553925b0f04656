import type { Key } from 'keyfold';
import type { IndexInfo } from 'keyfold/extend';
import type { ReactElement, ReactNode } from 'react';
import { usePanel } from '../shell/context.js';
import { Value } from './value.js';

/** An id that opens its entity. */
export function EntityLink({ table, id }: { readonly table: string; readonly id: Key }): ReactElement {
  const { navigation } = usePanel();
  return (
    <button type="button" className="chip" onClick={() => navigation.openEntity({ table, id })}>
      <Value of={id} />
    </button>
  );
}

interface KeyLinkProps {
  readonly index: IndexInfo;
  readonly of: Key;
  /** Default: the key. */
  readonly children?: ReactNode;
}

/** A key that opens its index, with the query for it. */
export function KeyLink({ index, of: key, children }: KeyLinkProps): ReactElement {
  const { navigation } = usePanel();
  return (
    <button type="button" className="chip" onClick={() => navigation.openKey(index, key)}>
      {children ?? <Value of={key} />}
    </button>
  );
}
