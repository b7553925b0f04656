import { resume } from './connection.js';
import { keepOnDisk } from './disk.js';

export { SavedPlaces } from './SavedPlaces.js';
export { SavePlaceButton } from './SavePlaceButton.js';

void keepOnDisk();
resume();
