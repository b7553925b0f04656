import type { Node } from './node.js';

/**
 * Keeps `mark` set on exactly those nodes of one level that are at fault, or lead by references to one that
 * is. Returns the dirty nodes and all whose mark may have changed, and costs their references and referrers.
 *
 * A mark names the node it came from, so marks form trees rooted at the faults. Counting marked targets
 * would not do: the members of a cycle would keep each other marked after the fault had gone.
 */
export function spread(
  mark: 'unfounded' | 'outranked',
  dirty: Iterable<Node>,
  isAtFault: (node: Node) => boolean,
): Set<Node> {
  // A Set visits what is added while it is iterated, so chains of any depth need no recursion.
  const visited = new Set(dirty);
  for (const node of visited) {
    if (!node[mark]) continue;
    node[mark] = undefined;
    for (const referrer of node.referrers ?? []) {
      if (referrer[mark] === node) visited.add(referrer);
    }
  }

  const marked: Node[] = [];
  for (const node of visited) {
    node[mark] = isAtFault(node)
      ? node
      : node.references.find(({ target }) => target.level === node.level && target[mark])?.target;
    if (node[mark]) marked.push(node);
  }
  for (const node of marked) {
    for (const referrer of node.referrers ?? []) {
      if (referrer[mark] || referrer.level !== node.level) continue;
      referrer[mark] = node;
      marked.push(referrer);
      visited.add(referrer);
    }
  }
  return visited;
}
