import type { Conflict } from 'keyfold/yjs';
import { useSyncExternalStore, type ReactNode } from 'react';
import * as v from 'valibot';
import { binding, places, placeSchema, useSelector } from './store.js';

/** The places that the shared document has but the list cannot, each with the ways to settle it. */
export function HeldPlaces({ onResolve }: { onResolve: () => void }): ReactNode {
  const conflicts = useSyncExternalStore(binding.subscribe, () => binding.conflicts);
  if (conflicts.length === 0) return null;
  return (
    <ul className="held-places" aria-label="Conflicts">
      {conflicts.map((conflict) => (
        <HeldPlace
          key={`${String(conflict.id)} ${conflict.error.message}`}
          conflict={conflict}
          onResolve={onResolve}
        />
      ))}
    </ul>
  );
}

function HeldPlace({ conflict, onResolve }: { conflict: Conflict; onResolve: () => void }): ReactNode {
  const { entity, error } = conflict;
  const place = error.code === 'duplicate-key' ? v.parse(placeSchema, entity) : undefined;
  const holder = useSelector((state) => state.places.by.nickname.get(place?.nickname ?? null));

  function resolve(action: () => unknown): void {
    onResolve();
    action();
  }

  return (
    <li className="alert warning row">
      <span role="alert">
        {place && holder
          ? `${place.name} is off the list: it and ${holder.name} were both nicknamed “${place.nickname}”. ` +
            `It comes back if ${holder.name} gets another nickname.`
          : error.message}
      </span>
      {place && (
        <button onClick={() => resolve(() => places.add({ ...place, nickname: null }))}>
          Keep without nickname
        </button>
      )}
      <button className="danger" onClick={() => resolve(() => binding.discard(conflict))}>
        Discard
      </button>
    </li>
  );
}
