// Each limit is far above real use. Past one, Keyfold throws `limit` rather than overflow the stack or hang.

/** Levels of objects, arrays, Maps and Sets within one entity. */
export const MAX_ENTITY_DEPTH = 500;

/** Values within one entity. An object that appears twice counts twice, as it would when saved. */
export const MAX_ENTITY_VALUES = 5_000_000;

/** Parts in one key, nested ones included. */
export const MAX_KEY_PARTS = 1_000;

/** The length of a chain of commits in which a listener to each one made the next. */
export const MAX_REACTION_DEPTH = 1_000;

/** Commits that listeners may make in answer to other listeners' commits, after one outside write. */
export const MAX_REACTIONS = 100_000;
