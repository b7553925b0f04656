import type { ReactElement } from 'react';
import { abbreviate, typeName } from '../literals/format.js';

/** Any value, written as a literal and coloured by type. It costs the `limit` characters that it shows. */
export function Value({ of, limit }: { readonly of: unknown; readonly limit?: number }): ReactElement {
  return (
    <span className="value" data-type={typeName(of)}>
      {abbreviate(of, limit)}
    </span>
  );
}
