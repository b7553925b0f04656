import type { IndexInfo } from 'keyfold/extend';
import { useMemo, type ReactElement } from 'react';
import { attempt } from '../attempt.js';
import { shorten } from '../literals/format.js';
import { tableIn, type AnyTable } from '../reading.js';
import { usePanel } from '../shell/context.js';
import { EntityGrid } from '../tables/entity-grid.js';
import { Code } from '../ui/code.js';
import { KeyLink } from '../ui/links.js';
import { Empty, Problem } from '../ui/notes.js';
import { Picker } from '../ui/picker.js';
import { definitionOf, traitsOf } from './definition.js';
import { KeysSection } from './keys-section.js';
import { QueryBox } from './query-box.js';
import { EMPTY_QUERY, lookalikeKey, runQuery } from './query.js';

interface IndexProps {
  readonly table: AnyTable;
  readonly index: IndexInfo;
}

function NoMatch({ table, index }: IndexProps): ReactElement {
  const { query } = usePanel().navigation;
  const lookalike = query.kind === 'key' ? lookalikeKey(table, index, query.text) : undefined;
  return (
    <Empty title="No match">
      Keys compare by type as well as value.
      {lookalike !== undefined && (
        <>
          {' '}
          Did you mean <KeyLink index={index} of={lookalike} />?
        </>
      )}
    </Empty>
  );
}

function Results({ table, index }: IndexProps): ReactElement {
  const { monitor, navigation } = usePanel();
  const { query } = navigation;
  const answer = useMemo(() => attempt(() => runQuery(table, index, query)), [table, index, query]);

  if (!answer.ok) return <Problem>{answer.message}</Problem>;
  if (!answer.value) {
    return (
      <p className="muted">
        Type a key or pick one from the list. <code>7</code> is a number, <code>'7'</code> a string and{' '}
        <code>['a', 1]</code> a tuple.{!index.options.sorted && ' Prefix and range need a sorted index.'}
      </p>
    );
  }
  const { code, entities } = answer.value;
  return (
    <>
      <Code name="the query">{code}</Code>
      {entities.size === 0 ? (
        <NoMatch table={table} index={index} />
      ) : (
        <EntityGrid
          key={code}
          label="Results"
          table={monitor.inspector.tables.get(index.table)!}
          entities={entities}
        />
      )}
    </>
  );
}

function IndexView({ table, index }: IndexProps): ReactElement {
  const { navigation } = usePanel();
  const definition = useMemo(() => shorten(definitionOf(index), 2000), [index]);
  return (
    <div className="main index">
      <div className="index-layout">
        <div className="section definition">
          <h3>Definition</h3>
          <code>{definition}</code>
        </div>
        <div className="section results">
          <h3>Query</h3>
          <QueryBox
            table={table}
            index={index}
            query={navigation.query}
            onChange={(query) => navigation.go({ query })}
          />
          <Results table={table} index={index} />
        </div>
        <KeysSection table={table} index={index} />
      </div>
    </div>
  );
}

/** The indexes, and the definition, query box and keys of the chosen one. */
export function IndexesView(): ReactElement {
  const { monitor, view, navigation } = usePanel();
  const indexes = [...monitor.inspector.tables.values()].flatMap((table) => table.indexes);
  const { index: chosen } = navigation;
  const selected =
    indexes.find(({ table, name }) => table === chosen?.table && name === chosen.name) ?? indexes[0];
  if (!selected) {
    return <Empty title="This store has no indexes">Add one to a table with .index() or .unique().</Empty>;
  }
  return (
    <>
      <Picker
        label="Index"
        items={indexes}
        selected={selected}
        nameOf={(index) => `${index.table}.${index.name}`}
        noteOf={traitsOf}
        onSelect={(index) => navigation.go({ index, query: EMPTY_QUERY })}
      />
      <IndexView
        key={indexes.indexOf(selected)}
        table={tableIn(view.state, selected.table)}
        index={selected}
      />
    </>
  );
}
