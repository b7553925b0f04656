/**
 * A node of a vector or tree has at most 2 ** NODE_BITS entries. Wider nodes make paths shorter, but each
 * write copies more. Tests replace this module with a tiny size, so that splits and merges are common.
 */
export const NODE_BITS: number = 5;
