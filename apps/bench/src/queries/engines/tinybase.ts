import {
  createQueries,
  type Group,
  type Having,
  type Join,
  type ResultRow,
  type Select,
  type Where,
} from 'tinybase/queries';
import { createStore } from 'tinybase/store';
import { asking, PAGE, type Asking, type Engine } from '../engine.js';
import { WORD, type Tracker } from '../tracker.js';

interface Keywords {
  select: Select;
  join: Join;
  where: Where;
  group: Group;
  having: Having;
}

/** The cell that a page is sorted by. TinyBase sorts by one cell, as the result is read. */
interface Order {
  readonly cell: string;
  readonly descending: boolean;
}

/**
 * TinyBase's queries, which use no index. So it lacks the per-owner question: each of the 1,000 queries would
 * scan the table, and an application would use its `Indexes` instead.
 */
export function load(tracker: Tracker): Engine {
  const store = createStore();
  store.transaction(() => {
    for (const table of ['users', 'issues', 'comments'] as const) {
      for (const row of tracker[table]) store.setRow(table, row.id, row);
    }
  });
  const queries = createQueries(store);

  function watched(
    table: string,
    define: (keywords: Keywords, unlike: number) => void,
    cells: string[],
    order?: Order,
  ): Asking {
    return asking<ResultRow>(
      (unlike, heard) => {
        const name = String(unlike);
        queries.setQueryDefinition(name, table, (keywords) => define(keywords, unlike));
        const read = (ids: string[]): ResultRow[] => ids.map((id) => queries.getResultRow(name, id));
        const page = order && ([name, order.cell, order.descending, 0, PAGE] as const);
        const listener = page
          ? queries.addResultSortedRowIdsListener(...page, (...given) => (read(given[6]), heard()))
          : queries.addResultTableListener(name, () => (queries.getResultRowCount(name), heard()));
        return {
          rows: () => read(page ? queries.getResultSortedRowIds(...page) : queries.getResultRowIds(name)),
          stop: () => queries.delListener(listener).delQueryDefinition(name),
        };
      },
      (row) => cells.map((cell) => row[cell]),
    );
  }

  function selectOpen({ select, where }: Keywords, unlike: number, ...cells: string[]): void {
    for (const cell of cells) select(cell);
    where((cell) => cell('status') === 'open' && cell('points') !== unlike);
  }

  return {
    write: ({ table, before, changes }) => store.setPartialRow(table, before.id, changes),
    questions: {
      joined: watched(
        'issues',
        (keywords, unlike) => {
          const { select, join, where } = keywords;
          selectOpen(keywords, unlike, 'id', 'title');
          select('users', 'name');
          select((cell, id) => `${cell('users', 'name')} ${id}`).as('rank');
          join('users', 'assigneeId');
          where((cell) => (cell('priority') as number) >= 2);
        },
        ['id', 'name'],
        { cell: 'rank', descending: false },
      ),
      text: watched(
        'issues',
        ({ select, where }, unlike) => {
          select('id');
          select('title');
          where(
            (cell) => (cell('title') as string).toLowerCase().includes(WORD) && cell('points') !== unlike,
          );
        },
        ['id', 'title'],
      ),
      // Its joins are to-one, so this groups the comments.
      some: watched(
        'comments',
        ({ select, join, where, group, having }, unlike) => {
          select('issueId');
          select('issues', 'title');
          select((cell) => Number(cell('flagged'))).as('flag');
          join('issues', 'issueId');
          where((cell) => cell('issues', 'points') !== unlike);
          group('flag', 'count').as('count');
          group('flag', 'sum').as('flags');
          having((cell) => (cell('flags') as number) > 0);
        },
        ['issueId', 'count'],
      ),
      grouped: watched(
        'issues',
        (keywords, unlike) => {
          selectOpen(keywords, unlike, 'points');
          keywords.select('users', 'team');
          keywords.join('users', 'assigneeId');
          keywords.group('points', 'sum');
        },
        ['team', 'points'],
      ),
      latest: watched(
        'issues',
        (keywords, unlike) => selectOpen(keywords, unlike, 'id', 'title', 'points', 'updatedAt'),
        ['id', 'points'],
        { cell: 'updatedAt', descending: true },
      ),
    },
  };
}
