import { useHistory } from 'keyfold/history/react';
import { useOutbox } from 'keyfold/outbox/react';
import { useSyncExternalStore } from 'react';
import { Link, useLocation, useSearch } from 'wouter';
import { history, logOut } from '../actions.js';
import { useAllIssues } from '../fetching.js';
import { outbox } from '../glue.js';
import logo from '../logo.svg';
import { notify } from '../notices.js';
import { saving, store, useEntity, type Session } from '../store.js';
import { Person } from './parts.js';

export function Header({ session }: { session: Session }) {
  return (
    <header>
      <div className="bar">
        <img src={logo} alt="Keyfold tracker" width={28} />
        <nav>
          <Tab path="/" name="List" />
          <Tab path="/board" name="Board" />
        </nav>
        <UndoButtons />
        <Link href="/new" className="button primary">
          New issue
        </Link>
      </div>
      <div className="bar network">
        {(['slow', 'offline', 'refuse'] as const).map((name) => (
          <label key={name}>
            <input
              type="checkbox"
              role="switch"
              checked={session[name]}
              onChange={({ target }) => store.tables.session.update('current', { [name]: target.checked })}
            />
            {name}
          </label>
        ))}
        <Progress offline={session.offline} />
        <Person user={useEntity('users', session.userId)} />
        <button onClick={logOut}>Log out</button>
      </div>
    </header>
  );
}

/** Keeps the filters, which the list and the board share. */
function Tab({ path, name }: { path: string; name: string }) {
  const [[location], search] = [useLocation(), useSearch()];
  return (
    <Link href={search ? `${path}?${search}` : path} aria-current={location === path ? 'page' : undefined}>
      {name}
    </Link>
  );
}

function UndoButtons() {
  const { undo, redo, canUndo, canRedo } = useHistory(history);
  // A step fails if, say, someone else has since removed its issue.
  function attempt(step: () => void) {
    try {
      step();
    } catch {
      notify('That step no longer fits, because of a later change. Press again to skip it.');
    }
  }
  return (
    <>
      <button onClick={() => attempt(undo)} disabled={!canUndo}>
        Undo
      </button>
      <button onClick={() => attempt(redo)} disabled={!canRedo}>
        Redo
      </button>
    </>
  );
}

function Progress({ offline }: { offline: boolean }) {
  const { isLoading } = useAllIssues();
  const { pending, status } = useOutbox(outbox);
  const disk = useSyncExternalStore(saving.subscribe, () => saving.status);
  const notes = [
    offline ? 'Offline' : status === 'retrying' ? 'Retrying' : isLoading && 'Loading…',
    pending.length > 0 && `${pending.length} to send`,
    disk === 'saving' && 'Saving…',
    disk === 'error' && 'Cannot save',
  ];
  return <output>{notes.filter(Boolean).join(' · ') || 'Up to date'}</output>;
}
