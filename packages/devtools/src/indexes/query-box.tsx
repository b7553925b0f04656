import type { IndexInfo } from 'keyfold/extend';
import type { ReactElement } from 'react';
import { abbreviate } from '../literals/format.js';
import type { AnyTable } from '../reading.js';
import { KeyInput } from '../ui/key-input.js';
import { exampleKey, readPrefix, type Query } from './query.js';

const KINDS = { key: 'Key', prefix: 'Prefix', range: 'Range' };
const OPERATORS = { gte: '≥', gt: '>', lte: '≤', lt: '<' };

interface BoundProps<Operator> {
  readonly label: string;
  readonly operators: readonly Operator[];
  readonly bound: { readonly operator: Operator; readonly text: string };
  readonly onChange: (bound: { operator: Operator; text: string }) => void;
}

function Bound<Operator extends keyof typeof OPERATORS>(props: BoundProps<Operator>): ReactElement {
  const { label, operators, bound, onChange } = props;
  return (
    <span className="bound">
      <select
        aria-label={`${label} comparison`}
        value={bound.operator}
        onChange={(event) => onChange({ ...bound, operator: event.target.value as Operator })}
      >
        {operators.map((operator) => (
          <option key={operator} value={operator}>
            {OPERATORS[operator]}
          </option>
        ))}
      </select>
      <KeyInput
        label={label}
        placeholder={label}
        text={bound.text}
        onChange={(text) => onChange({ ...bound, text })}
      />
    </span>
  );
}

interface QueryBoxProps {
  readonly table: AnyTable;
  readonly index: IndexInfo;
  readonly query: Query;
  readonly onChange: (query: Query) => void;
}

function placeholderFor({ table, index, query }: QueryBoxProps): string {
  const key = exampleKey(table, index);
  if (query.kind === 'key') return key === undefined ? 'A key' : `A key, such as ${abbreviate(key, 40)}`;
  return Array.isArray(key)
    ? `Leading parts, such as ${abbreviate(key.slice(0, 1), 40)}`
    : 'The start of a key';
}

/** The kind of query, and the boxes for its key, prefix or bounds. */
export function QueryBox(props: QueryBoxProps): ReactElement {
  const { table, index, query, onChange } = props;
  const change = (changes: Partial<Query>): void => onChange({ ...query, ...changes });
  return (
    <div className="query">
      <div className="segments" role="group" aria-label="Kind of query">
        {Object.entries(KINDS).map(([kind, title]) => (
          <button
            key={kind}
            type="button"
            aria-pressed={kind === query.kind}
            disabled={kind !== 'key' && !index.options.sorted}
            onClick={() => change({ kind: kind as Query['kind'] })}
          >
            {title}
          </button>
        ))}
      </div>
      {query.kind === 'range' ? (
        <span className="bounds">
          <Bound
            label="From"
            operators={['gte', 'gt']}
            bound={query.lower}
            onChange={(lower) => change({ lower })}
          />
          <Bound
            label="To"
            operators={['lte', 'lt']}
            bound={query.upper}
            onChange={(upper) => change({ upper })}
          />
        </span>
      ) : (
        <KeyInput
          label={KINDS[query.kind]}
          placeholder={placeholderFor(props)}
          text={query.text}
          onChange={(text) => change({ text })}
          read={query.kind === 'prefix' ? (text) => readPrefix(table, index, text) : undefined}
        />
      )}
    </div>
  );
}
