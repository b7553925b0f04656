import type { TableInfo } from 'keyfold/extend';
import { useState, type ReactElement } from 'react';
import { attempt } from '../attempt.js';
import { abbreviate } from '../literals/format.js';
import { otherReadings, readKey } from '../literals/typed-key.js';
import { tableIn, type AnyTable, type Entities } from '../reading.js';
import { usePanel } from '../shell/context.js';
import { KeyInput } from '../ui/key-input.js';
import { Empty, Problem } from '../ui/notes.js';
import { Picker } from '../ui/picker.js';
import { Segments } from '../ui/segments.js';
import { figure } from '../ui/words.js';
import { EntityGrid } from './entity-grid.js';
import { SetAside } from './set-aside.js';

/** The entity with the typed id or unique key, as a slice of one or none. */
function find(table: AnyTable, info: TableInfo, text: string): Entities {
  for (const key of [readKey(text), ...otherReadings(text)]) {
    const entity = table.lookup(key);
    if (!entity) continue;
    const position = table.indexOf(info.idOf(entity));
    return table.slice(position, position + 1);
  }
  return table.slice(0, 0);
}

function Contents({ info, text }: { readonly info: TableInfo; readonly text: string }): ReactElement {
  const table = tableIn(usePanel().view.state, info.name);
  if (table.size === 0)
    return <Empty title="This table is empty">Entities appear here as they are added.</Empty>;
  const found = attempt(() => (text === '' ? table : find(table, info, text)));
  if (!found.ok) return <Problem>{found.message}</Problem>;
  if (found.value.size === 0) {
    return <Empty title="No match">No entity has the id or unique key {abbreviate(readKey(text))}.</Empty>;
  }
  return <EntityGrid key={text} label={`Entities of ${info.name}`} table={info} entities={found.value} />;
}

function TableView({ info }: { readonly info: TableInfo }): ReactElement {
  const { monitor, view } = usePanel();
  const [text, setText] = useState('');
  const [wantsAside, setWantsAside] = useState(false);
  const aside = view.previewing ? [] : monitor.departures.missingFrom(info.name);
  const held = aside.filter(({ reason }) => reason === 'held').length;
  const showsAside = wantsAside && aside.length > 0;
  return (
    <div className="main">
      <div className="toolbar">
        <KeyInput
          label="Id or unique key"
          placeholder="Find by id or unique key"
          text={text}
          onChange={setText}
        />
        {aside.length > 0 && (
          <Segments
            label="Entities"
            titles={['In the store', `${figure(held)} held, ${figure(aside.length - held)} evicted`]}
            selected={Number(showsAside)}
            onSelect={(position) => setWantsAside(position === 1)}
          />
        )}
      </div>
      {showsAside ? <SetAside entities={aside} /> : <Contents info={info} text={text} />}
    </div>
  );
}

/** The tables, and the entities of the chosen one. */
export function TablesView(): ReactElement {
  const { monitor, view, navigation } = usePanel();
  const tables = [...monitor.inspector.tables.values()];
  const selected = tables.find((table) => table.name === navigation.table) ?? tables[0];
  if (!selected) return <Empty title="This store has no tables">Pass some to createStore.</Empty>;
  return (
    <>
      <Picker
        label="Table"
        items={tables}
        selected={selected}
        nameOf={(table) => table.name}
        noteOf={(table) => figure(tableIn(view.state, table.name).size)}
        onSelect={(table) => navigation.go({ table: table.name })}
      />
      <TableView key={selected.name} info={selected} />
    </>
  );
}
