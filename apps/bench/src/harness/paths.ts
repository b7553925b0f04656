import { fileURLToPath } from 'node:url';

/** The root of the repository, which is also the `keyfold` package. */
export const REPOSITORY = fileURLToPath(new URL('../../../../', import.meta.url));

/** The benchmark's own package. */
export const BENCH = fileURLToPath(new URL('../../', import.meta.url));

/** Where bundles and profiles go. */
export const OUTPUT = fileURLToPath(new URL('../../dist/', import.meta.url));
