import { useSelector } from 'keyfold/solid';
import { createEffect, createSignal, For } from 'solid-js';

function Member(props) {
  const name = useSelector(props.store, (state) => state.users.get(props.id).name);
  return <li>{props.onRender(name())}</li>;
}

export function Team(props) {
  const [team, setTeam] = createSignal('red');
  const ids = useSelector(props.store, (state) => state.users.by.team.get(team()).ids());
  return (
    <>
      <button onClick={() => setTeam('blue')} />
      <ul>
        <For each={ids()}>{(id) => <Member store={props.store} id={id} onRender={props.onRender} />}</For>
      </ul>
    </>
  );
}

export function Probe({ store, selector, isEqual, onValue, expose, onMount }) {
  const [local, setLocal] = createSignal(0);
  const selected = useSelector(store, (state) => selector(state, local), isEqual);
  expose({ read: selected, setLocal });
  createEffect(() => onValue(selected()));
  createEffect(() => onMount?.());
  return null;
}
