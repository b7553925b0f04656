import { useQuery } from '@tanstack/react-query';
import { createHooks } from 'keyfold/react';
import { Redirect, Route, Switch } from 'wouter';
import { logIn } from '../actions.js';
import { getUsers } from '../api.js';
import logo from '../logo.svg';
import { notices } from '../notices.js';
import { useEntity } from '../store.js';
import { Detail, NewIssue } from './detail.js';
import { Header } from './header.js';
import { Board, List } from './issues.js';

export function App() {
  const session = useEntity('session', 'current');
  return (
    <>
      {session && <Header session={session} />}
      <main>{session ? <Pages /> : <Login />}</main>
      <Notices />
    </>
  );
}

function Pages() {
  return (
    <Switch>
      <Route path="/" component={List} />
      <Route path="/board" component={Board} />
      <Route path="/new" component={NewIssue} />
      <Route path="/issues/:name">{({ name }) => <Detail name={name} />}</Route>
      <Redirect to="/" replace />
    </Switch>
  );
}

function Login() {
  const { data: users } = useQuery({ queryKey: ['users'], queryFn: ({ signal }) => getUsers(signal) });
  return (
    <section className="sheet login">
      <img src={logo} alt="" width={48} />
      <h1>Keyfold tracker</h1>
      <p className="muted">{users ? 'Log in as any of these generated users.' : 'Waiting for the server…'}</p>
      <div>
        {users?.map((user) => (
          <button key={user.id} onClick={() => logIn(user)}>
            {user.handle}
          </button>
        ))}
      </div>
    </section>
  );
}

const noticeHooks = createHooks(notices);

function Notices() {
  const all = noticeHooks.useSelector((state) => state.notices.toArray());
  return (
    <div className="notices" role="alert">
      {all.map(({ id, text }) => (
        <p key={id}>
          {text}
          <button onClick={() => notices.tables.notices.remove(id)}>Dismiss</button>
        </p>
      ))}
    </div>
  );
}
