import { memo, useLayoutEffect, type ComponentType, type ReactElement, type ReactNode } from 'react';
import { createRoot } from 'react-dom/client';
import type { Contender } from '../contenders/contender.js';
import type { Row } from '../workloads/row.js';

/** A contender with its React hooks. */
export interface Binding {
  readonly contender: Contender;
  readonly Provider?: ComponentType<{ readonly children: ReactNode }>;
  /** Every row's id, in score order. */
  useRankedIds(): readonly string[];
  useRow(id: string): Pick<Row, 'name' | 'score' | 'visits'> | undefined;
}

/** Counts the components that React has committed, and knows when it committed the last. */
export interface Commits {
  components: number;
  latest: number;
}

/** Shows every row in score order, each in a memoized component that subscribes to that row alone. */
export function mountList({ Provider, useRankedIds, useRow }: Binding, container: Element): Commits {
  const commits = { components: 0, latest: 0 };

  // A layout effect runs once React has changed the DOM, and before the browser lays it out.
  function noteCommit(): void {
    commits.components++;
    commits.latest = performance.now();
  }

  const Item = memo(function Item({ id }: { readonly id: string }): ReactElement {
    const row = useRow(id);
    useLayoutEffect(noteCommit);
    return <li id={id}>{row && textOf(row)}</li>;
  });

  function List(): ReactElement {
    const ids = useRankedIds();
    useLayoutEffect(noteCommit);
    return (
      <ol>
        {ids.map((id) => (
          <Item key={id} id={id} />
        ))}
      </ol>
    );
  }

  createRoot(container).render(
    Provider ? (
      <Provider>
        <List />
      </Provider>
    ) : (
      <List />
    ),
  );
  return commits;
}

/** What the list shows for a row. */
export function textOf({ name, score, visits }: Pick<Row, 'name' | 'score' | 'visits'>): string {
  return `${name}: ${score} points, ${visits} visits`;
}
