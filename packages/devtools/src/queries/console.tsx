import { useMemo, useState, type FormEvent, type KeyboardEvent, type ReactElement } from 'react';
import { attempt } from '../attempt.js';
import type { Entry } from '../monitor.js';
import type { State } from '../reading.js';
import { Listbox } from '../rows/listbox.js';
import { usePanel } from '../shell/context.js';
import { EntityGrid } from '../tables/entity-grid.js';
import { Empty, Problem } from '../ui/notes.js';
import { Value } from '../ui/value.js';
import { counted, figure } from '../ui/words.js';
import {
  answerTo,
  codeOf,
  readQuestion,
  type Groups,
  type Question,
  type QuestionText,
  type Rows,
} from './asking.js';
import { Plan } from './plan.js';

function GroupList({ groups }: { readonly groups: Groups }): ReactElement {
  const [selected, select] = useState(-1);
  return (
    <Listbox id="group" label="Groups" count={groups.length} selected={selected} onSelect={select}>
      {(position) => (
        <>
          <Value of={groups[position]!.key} />
          <span className="count">{counted(groups[position]!.rows.size, 'row')}</span>
        </>
      )}
    </Listbox>
  );
}

function Answer({ state, question }: { readonly state: State; readonly question: Question }): ReactElement {
  const { tables } = usePanel().monitor.inspector;
  const answer = useMemo(() => attempt(() => answerTo(state, question)), [state, question]);
  if (!answer.ok) return <Problem>{answer.message}</Problem>;
  const groups = Array.isArray(answer.value) ? (answer.value as Groups) : undefined;
  const rows = answer.value as Rows;
  return (
    <>
      <div className="section results">
        {(groups?.length ?? rows.size) === 0 ? (
          <Empty title="No rows">Values compare by type too, so 7 is not '7'.</Empty>
        ) : groups ? (
          <GroupList groups={groups} />
        ) : (
          <EntityGrid label="Rows" table={tables.get(question.table)!} entities={rows} isReadOnly />
        )}
      </div>
      <Plan state={state} question={question} />
    </>
  );
}

/** Runs a typed-in spec on the state that the panel shows, or on the one after any commit in the timeline. */
export function Console(): ReactElement {
  const { monitor, view, navigation } = usePanel();
  const names = [...monitor.inspector.tables.keys()];
  const { question: text } = navigation;
  const table = text.table ?? navigation.table ?? names[0] ?? '';
  const read = () => attempt(() => readQuestion(table, text));
  const [asked, setAsked] = useState(read);
  const [past, setPast] = useState<Entry>();
  const change = (changes: Partial<QuestionText>): void =>
    navigation.go({ question: { ...text, ...changes } });
  // The commit that was chosen stays on offer after the timeline has let go of it.
  const entries = past && !view.entries.includes(past) ? [...view.entries, past] : view.entries;

  function run(event: FormEvent | KeyboardEvent): void {
    event.preventDefault();
    setAsked(read());
  }

  return (
    <div className="details console">
      <form className="section" onSubmit={run}>
        <div className="query">
          <select
            aria-label="Table"
            value={table}
            onChange={(event) => change({ table: event.target.value })}
          >
            {names.map((name) => (
              <option key={name} value={name}>
                {name}
              </option>
            ))}
          </select>
          <select
            aria-label="State"
            value={past?.number ?? 0}
            onChange={(event) => setPast(entries.find(({ number }) => number === Number(event.target.value)))}
          >
            <option value={0}>{view.previewing ? 'In the preview' : 'In the present'}</option>
            {entries.map(({ number, commit }) => (
              <option key={number} value={number}>
                After #{figure(number)} {commit.label}
              </option>
            ))}
          </select>
          <input
            aria-label="Group by"
            placeholder="Group by a path"
            value={text.by}
            onChange={(event) => change({ by: event.target.value })}
          />
          <button type="submit" className="primary">
            Run
          </button>
        </div>
        <textarea
          aria-label="Spec"
          rows={2}
          spellCheck={false}
          value={text.spec}
          onChange={(event) => change({ spec: event.target.value })}
          onKeyDown={(event) => event.key === 'Enter' && !event.shiftKey && run(event)}
        />
      </form>
      {asked.ok ? (
        <Answer
          key={`${past?.number} ${codeOf(asked.value)}`}
          state={past?.commit.state ?? view.state}
          question={asked.value}
        />
      ) : (
        <Problem>{asked.message}</Problem>
      )}
    </div>
  );
}
