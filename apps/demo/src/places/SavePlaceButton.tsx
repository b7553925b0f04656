import type { ReactNode } from 'react';
import { places, useSelector, type Place } from './store.js';

/** Puts a city on the list of saved places, or takes it off. */
export function SavePlaceButton({ city }: { city: Pick<Place, 'id' | 'name' | 'country'> }): ReactNode {
  const isSaved = useSelector((state) => state.places.has(city.id));

  function toggle(): void {
    if (isSaved) places.remove(city.id);
    else places.add({ ...city, nickname: null, visited: false });
  }

  return (
    <button type="button" onClick={toggle}>
      <span aria-hidden="true">{isSaved ? '★' : '☆'}</span> {isSaved ? 'Unsave place' : 'Save place'}
    </button>
  );
}
