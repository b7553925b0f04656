import { useState, type ReactNode, type SyntheticEvent } from 'react';
import { connect, disconnect, problemWithAddress } from './connection.js';
import { DEFAULT_SERVER, recallServer } from './settings.js';
import { updateStatus, useStatus, type Connection } from './status.js';

const HOW_TO_SHARE = (
  <>
    To share this list, run <code>npm run sync</code> and enter the token it prints, here and in another
    browser.
  </>
);

const HINTS: Partial<Record<Connection, string>> = {
  connected: 'Every browser that is connected to this server shares this list.',
  offline: 'The server cannot be reached. Changes are kept here, and sent when it is back.',
};

/** Takes a sync server's address and token, and starts or stops sharing. */
export function ConnectionForm(): ReactNode {
  const { connection } = useStatus();
  const [{ address, token }, setServer] = useState(
    () => recallServer('sessionStorage') ?? recallServer('localStorage') ?? DEFAULT_SERVER,
  );
  const isSharing = connection !== 'local' && connection !== 'refused';

  function submit(event: SyntheticEvent): void {
    event.preventDefault();
    if (isSharing) return disconnect();
    const problem = problemWithAddress(address.trim());
    if (problem) updateStatus({ problem });
    else connect({ address: address.trim(), token: token.trim() });
  }

  return (
    <form className="saved-places-connection" aria-label="Sync server" onSubmit={submit}>
      <p className="muted">{HINTS[connection] ?? HOW_TO_SHARE}</p>
      <label className="field">
        Server address
        <input
          required
          readOnly={isSharing}
          spellCheck={false}
          value={address}
          onChange={(event) => setServer({ address: event.target.value, token })}
        />
      </label>
      <label className="field">
        Token
        <input
          required
          readOnly={isSharing}
          type="password"
          autoComplete="off"
          value={token}
          onChange={(event) => setServer({ address, token: event.target.value })}
        />
      </label>
      <button className={isSharing ? undefined : 'primary'}>{isSharing ? 'Disconnect' : 'Connect'}</button>
    </form>
  );
}
