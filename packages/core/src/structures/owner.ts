/**
 * The right to change nodes in place. A write stamps each node that it copies with its owner, and a later
 * write with the same owner changes that node rather than copy it again. To make everything written so far
 * immutable, stop using the owner.
 */
export type Owner = number;

/** Marks what no write may change in place. */
export const NOBODY: Owner = 0;

let latest = NOBODY;

export function newOwner(): Owner {
  return ++latest;
}
