import { useId, useState, type ReactNode } from 'react';
import { MAX_NICKNAME_LENGTH, places, useEntity, type Place } from './store.js';

interface PlaceRowProps {
  readonly id: number;
  readonly isFirst: boolean;
  readonly onRemove: () => void;
}

/** One saved place. Its nickname, its tick and its position can each be changed on a different device. */
export function PlaceRow({ id, isFirst, onRemove }: PlaceRowProps): ReactNode {
  const place = useEntity('places', id);
  if (!place) return null;

  function moveUp(): void {
    if (!isFirst) places.move(id, places.indexOf(id) - 1);
  }

  function remove(): void {
    onRemove();
    places.remove(id);
  }

  return (
    <li>
      <span className="saved-place-name">
        <strong>{place.name}</strong> <span className="muted">{place.country}</span>
      </span>
      <Nickname place={place} />
      <label className="row">
        <input
          type="checkbox"
          aria-label={`Visited ${place.name}`}
          checked={place.visited}
          onChange={(event) => places.update(id, { visited: event.target.checked })}
        />
        Visited
      </label>
      <button className="quiet" aria-label={`Move up ${place.name}`} aria-disabled={isFirst} onClick={moveUp}>
        Move up
      </button>
      <button className="quiet danger" aria-label={`Remove ${place.name}`} onClick={remove}>
        Remove
      </button>
    </li>
  );
}

/** Written when the field is left, so that a half-typed nickname cannot take a key from another device. */
function Nickname({ place }: { place: Place }): ReactNode {
  const errorId = useId();
  const [draft, setDraft] = useState<string>();
  const [error, setError] = useState<string>();

  function edit(text: string | undefined): void {
    setDraft(text);
    setError(undefined);
  }

  function save(): void {
    if (draft === undefined || !places.has(place.id)) return;
    const nickname = draft.trim() || null;
    const holder = places.by.nickname.get(nickname);
    if (holder && holder.id !== place.id) return setError(`${holder.name} already has that nickname.`);
    places.update(place.id, { nickname });
    edit(undefined);
  }

  return (
    <span className="saved-place-nickname">
      <input
        aria-label={`Nickname for ${place.name}`}
        aria-invalid={error !== undefined}
        aria-describedby={error && errorId}
        placeholder="Nickname"
        maxLength={MAX_NICKNAME_LENGTH}
        value={draft ?? place.nickname ?? ''}
        onChange={(event) => edit(event.target.value)}
        onBlur={save}
        onKeyDown={({ key, nativeEvent }) => {
          if (nativeEvent.isComposing) return;
          if (key === 'Enter') save();
          if (key === 'Escape') edit(undefined);
        }}
      />
      {error && (
        <span id={errorId} className="saved-place-error" role="alert">
          {error}
        </span>
      )}
    </span>
  );
}
