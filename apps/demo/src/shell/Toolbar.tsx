import { useHistory } from 'keyfold/history/react';
import { useEffect, useEffectEvent, useState, useSyncExternalStore } from 'react';
import type { ReactNode } from 'react';
import { countOf, formatNumber } from '../format.js';
import type { Session } from '../session/open.js';
import { startStream } from '../session/stream.js';
import type { Scope } from '../world/queries.js';
import { setFlashing } from './flash.js';
import { IconButton } from './Icon.js';
import { useShortcuts } from './keyboard.js';

interface ToolbarProps {
  readonly session: Session;
  readonly scope: Scope;
  readonly hasDevtools: boolean;
  readonly onDevtools: (on: boolean) => void;
}

/** The switches, then undo, redo and reset. */
export function Toolbar({ session, scope, hasDevtools, onDevtools }: ToolbarProps): ReactNode {
  return (
    <div className="toolbar">
      <div className="row switches">
        <Switch on={hasDevtools} onChange={onDevtools} hint="Shows the store from inside">
          Devtools
        </Switch>
        <FlashSwitch />
        <StreamSwitch session={session} scope={scope} />
      </div>
      <EditControls session={session} />
    </div>
  );
}

interface SwitchProps {
  readonly on: boolean;
  readonly onChange: (on: boolean) => void;
  readonly hint: string;
  readonly children: ReactNode;
}

function Switch({ on, onChange, hint, children }: SwitchProps): ReactNode {
  return (
    <label className="switch" title={hint}>
      <input
        type="checkbox"
        role="switch"
        checked={on}
        onChange={(event) => onChange(event.target.checked)}
      />
      {children}
    </label>
  );
}

function FlashSwitch(): ReactNode {
  const [on, setOn] = useState(false);
  useEffect(() => {
    setFlashing(on);
    return () => setFlashing(false);
  }, [on]);
  return (
    <Switch on={on} onChange={setOn} hint="Outlines each component as React renders it">
      Flash renders
    </Switch>
  );
}

function StreamSwitch({ session, scope }: Pick<ToolbarProps, 'session' | 'scope'>): ReactNode {
  const [on, setOn] = useState(false);
  const [rate, setRate] = useState<number>();
  const getScope = useEffectEvent(() => scope);

  useEffect(() => {
    if (!on) return;
    const stop = startStream(session, { getScope: () => getScope(), onRate: setRate });
    return () => {
      stop();
      setRate(undefined);
    };
  }, [on, session]);

  return (
    <div className="row">
      <Switch on={on} onChange={setOn} hint="Simulated populations, which are neither saved nor undone">
        Stream 1,000 updates/s
      </Switch>
      {on && (
        <span className="badge number stream-rate" title="Updates committed in the last second">
          {rate === undefined ? '…' : `${formatNumber(rate)}/s`}
        </span>
      )}
    </div>
  );
}

function EditControls({ session: { edits, history, saving } }: { session: Session }): ReactNode {
  const { canUndo, canRedo } = useHistory(history);
  const count = useSyncExternalStore(edits.subscribe, () => edits.getState().edits.size);
  const status = useSyncExternalStore(saving.subscribe, () => saving.status);
  const amount = count === 0 ? 'No edits' : countOf(count, 'edit');
  const summary = {
    loading: 'Loading…',
    saving: 'Saving…',
    saved: count ? `${amount} saved` : amount,
    error: 'Not saved',
  };

  useShortcuts((event) => {
    const key = event.key.toLowerCase();
    if (!(event.ctrlKey || event.metaKey) || event.altKey) return;
    if (key === 'z' && !event.shiftKey) history.undo();
    else if (key === 'z' || (key === 'y' && event.ctrlKey)) history.redo();
    else return;
    event.preventDefault();
  });

  function reset(): void {
    edits.transact((tx) => tx.edits.clear(), { label: 'Reset to the original data.' });
  }

  return (
    <div className="edit-controls" role="group" aria-label="Your edits">
      <span className="muted save-status">{summary[status]}</span>
      <IconButton icon="undo" label="Undo" disabled={!canUndo} onClick={() => history.undo()} />
      <IconButton icon="redo" label="Redo" disabled={!canRedo} onClick={() => history.redo()} />
      <button
        className="quiet"
        title="Drop every edit. You can undo this."
        aria-disabled={count === 0}
        onClick={reset}
      >
        Reset
      </button>
    </div>
  );
}
