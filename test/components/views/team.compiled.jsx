import { useLoad } from 'keyfold/cache/react';
import { useHistory } from 'keyfold/history/react';
import { createHooks } from 'keyfold/react';
import { useState } from 'react';

export const { StoreProvider, useEntity, useIds, useSelector } = createHooks();

function Member({ id, onRender }) {
  return <li>{onRender(useEntity('users', id).name)}</li>;
}

export function Team({ history, loader, onRender }) {
  const [team, setTeam] = useState('red');
  const ids = useIds('users', 'team', team);
  const members = useSelector((state) => state.users.by.team.get(team));
  const users = useSelector((state) => state.users);
  const { undo, canUndo } = useHistory(history);
  const { data, status } = useLoad(loader, 9);
  return (
    <>
      <button onClick={() => setTeam('blue')}>Blue</button>
      <button onClick={undo} disabled={!canUndo}>
        Undo
      </button>
      <p role="status">{`${members.size} of ${users.size}, ${data?.name ?? status}`}</p>
      <ul>
        {ids.map((id) => (
          <Member key={id} id={id} onRender={onRender} />
        ))}
      </ul>
    </>
  );
}
