/** The `format` field, which tells Keyfold's text from any other JSON. */
export const FORMAT = 'keyfold';

/** The version that `stringify` writes, and the newest that `parse` reads. */
export const VERSION = 1;
