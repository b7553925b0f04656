import { IdQueue, isLower } from './id-queue.js';
import type { Claim, Node } from './node.js';

/** The first of a node's keys that a lower id holds. */
export function lostClaim(node: Node): Claim | undefined {
  return node.claims.find(({ holder }) => holder && isLower(holder, node));
}

/** Gives up a node's keys, and calls `onFreed` with each rival that it may have kept from one. */
export function release(node: Node, onFreed: (rival: Node) => void): void {
  if (!node.winner) return;
  node.winner = false;
  for (const claim of node.claims) {
    claim.holder = undefined;
    for (const rival of claim.claimants) {
      if (isLower(node, rival)) onFreed(rival);
    }
  }
}

/**
 * Hands out unique keys as if every founded node came in order of id, and took all of its keys or none. So an
 * entity that loses one key does not keep another from anyone. Returns the dirty nodes and all that may have
 * won or lost, and costs the claimants of the keys that change hands.
 */
export function contest(dirty: Iterable<Node>): Set<Node> {
  const visited = new Set(dirty);
  const waiting = new IdQueue();
  const reconsider = (node: Node): void => {
    visited.add(node);
    waiting.push(node);
  };

  for (const node of [...visited]) {
    if (node.unfounded) release(node, reconsider);
    else if (node.claims.every(({ claimants }) => claimants.size === 1)) win(node);
    else waiting.push(node);
  }
  // A node affects only higher ids, so by its turn every lower one is settled for good.
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if (node.winner || node.unfounded || lostClaim(node)) continue;
    for (const { holder } of node.claims) {
      if (!holder) continue;
      visited.add(holder);
      release(holder, reconsider);
    }
    win(node);
  }
  return visited;
}

function win(node: Node): void {
  node.winner = true;
  for (const claim of node.claims) claim.holder = node;
}
