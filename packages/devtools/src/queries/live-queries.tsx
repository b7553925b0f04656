import type { ReactElement } from 'react';
import { abbreviate, shorten } from '../literals/format.js';
import { Listbox } from '../rows/listbox.js';
import { usePanel } from '../shell/context.js';
import { Code } from '../ui/code.js';
import { Empty } from '../ui/notes.js';
import { counted, figure } from '../ui/words.js';
import { codeOf, textOf } from './asking.js';
import { Plan } from './plan.js';

/** The queries that are being watched, and the cost and plan of the selected one. */
export function LiveQueries(): ReactElement {
  const { monitor, view, navigation } = usePanel();
  const queries = monitor.inspector.derivations();
  const selected = queries.find(({ key }) => key === navigation.liveQuery) ?? queries[0];
  if (!selected) {
    return <Empty title="No live queries">A query appears here while a watcher or a hook reads it.</Empty>;
  }

  const figures = {
    Watchers: selected.watchers,
    [selected.by === undefined ? 'Rows' : 'Groups']: selected.size,
    'Examined by the last commit': selected.examined,
  };
  return (
    <div className="timeline">
      <div className="commits">
        <Listbox
          id="live-query"
          label="Live queries"
          count={queries.length}
          selected={queries.indexOf(selected)}
          onSelect={(position) => navigation.go({ liveQuery: queries[position]!.key })}
        >
          {(position) => {
            const { table, spec = {}, by, watchers, size, examined } = queries[position]!;
            return (
              <>
                <span className="label">
                  {table} {by !== undefined && `by ${abbreviate(by)} `}
                  <span className="muted">{abbreviate(spec)}</span>
                </span>
                <span className="origin">{counted(watchers, 'watcher')}</span>
                <span className="count">{counted(size, by === undefined ? 'row' : 'group')}</span>
                <span className="count">work {figure(examined)}</span>
              </>
            );
          }}
        </Listbox>
      </div>
      <div className="commit details" role="group" aria-label="Live query" tabIndex={0}>
        <div className="section">
          <Code name="the query">{shorten(codeOf(selected), 5_000)}</Code>
          <dl className="figures">
            {Object.entries(figures).map(([name, count]) => (
              <div key={name}>
                <dt>{name}</dt>
                <dd>{figure(count)}</dd>
              </div>
            ))}
          </dl>
          <button
            type="button"
            className="link"
            onClick={() => navigation.go({ isConsole: true, question: textOf(selected) })}
          >
            Open in the console
          </button>
        </div>
        <Plan key={selected.key} state={view.state} question={selected} />
      </div>
    </div>
  );
}
