/** Pixels as nodes, in row-major order, each with a link slot for its eight neighbours. */
export interface PixelGraph {
  /** node * 8 + direction -> the node there, or -1. Links are two-way: the way back is `direction ^ 4`. */
  readonly neighbour: Int32Array;
  /** node * 8 + direction -> capacity left on that link. */
  readonly capacity: Int32Array;
  /** node -> capacity left from the source if positive, to the sink if negative. */
  readonly terminal: Int32Array;
}

const FREE = 0;
const SOURCE = 1;
const SINK = 2;
/** Parents beyond the eight directions. */
const TERMINAL = 8;
const ORPHAN = 9;

export function createPixelGraph(nodes: number): PixelGraph {
  return {
    neighbour: new Int32Array(nodes * 8).fill(-1),
    capacity: new Int32Array(nodes * 8),
    terminal: new Int32Array(nodes),
  };
}

/**
 * Boykov and Kolmogorov's max-flow (2004). Returns the flow and, for each node, 1 if it lies on the
 * source's side of the minimum cut. The graph is left holding the residual capacities.
 */
export function minimumCut({ neighbour, capacity, terminal }: PixelGraph): {
  flow: number;
  sourceSide: Uint8Array;
} {
  const nodes = terminal.length;
  const tree = new Uint8Array(nodes);
  const parent = new Uint8Array(nodes);
  // Distance to the terminal, known to be right as of the augmentation in `checkedAt`.
  const depth = new Int32Array(nodes);
  const checkedAt = new Int32Array(nodes);
  const queue = new Int32Array(nodes + 1);
  const isQueued = new Uint8Array(nodes);
  const orphans: number[] = [];
  let head = 0;
  let tail = 0;
  let now = 0;
  let flow = 0;

  function activate(node: number): void {
    if (isQueued[node]) return;
    isQueued[node] = 1;
    queue[tail] = node;
    tail = tail === nodes ? 0 : tail + 1;
  }

  /** The link between a node and the parent it has, or might have, in the way that its tree's flow runs. */
  function parentLink(node: number, direction: number, side: number): number {
    return side === SOURCE ? neighbour[node * 8 + direction] * 8 + (direction ^ 4) : node * 8 + direction;
  }

  function push(link: number, amount: number): void {
    capacity[link] -= amount;
    capacity[neighbour[link] * 8 + ((link & 7) ^ 4)] += amount;
  }

  function orphan(node: number): void {
    parent[node] = ORPHAN;
    orphans.push(node);
  }

  /** Claims free neighbours. Returns a link from the source tree to the sink tree, or -1. */
  function grow(node: number): number {
    const side = tree[node];
    for (let direction = 0; direction < 8; direction++) {
      const other = neighbour[node * 8 + direction];
      if (other < 0 || tree[other] === side) continue;
      const link = parentLink(other, direction ^ 4, side);
      if (capacity[link] === 0) continue;
      if (tree[other] !== FREE) return link;
      tree[other] = side;
      parent[other] = direction ^ 4;
      depth[other] = depth[node] + 1;
      checkedAt[other] = checkedAt[node];
      activate(other);
    }
    return -1;
  }

  function bottleneck(start: number, side: number, limit: number): number {
    let node = start;
    let least = limit;
    for (; parent[node] !== TERMINAL; node = neighbour[node * 8 + parent[node]]) {
      least = Math.min(least, capacity[parentLink(node, parent[node], side)]);
    }
    return Math.min(least, Math.abs(terminal[node]));
  }

  function drain(start: number, side: number, amount: number): void {
    let node = start;
    while (parent[node] !== TERMINAL) {
      const link = parentLink(node, parent[node], side);
      const next = neighbour[node * 8 + parent[node]];
      push(link, amount);
      if (capacity[link] === 0) orphan(node);
      node = next;
    }
    terminal[node] += side === SOURCE ? -amount : amount;
    if (terminal[node] === 0) orphan(node);
  }

  /** Steps from a node to its terminal, or -1 if the way leads to an orphan. */
  function rootedDepth(start: number): number {
    let steps = 0;
    let node = start;
    for (; checkedAt[node] !== now; node = neighbour[node * 8 + parent[node]], steps++) {
      if (parent[node] === ORPHAN) return -1;
      if (parent[node] !== TERMINAL) continue;
      checkedAt[node] = now;
      depth[node] = 1;
      break;
    }
    const total = steps + depth[node];
    for (let at = start, left = total; checkedAt[at] !== now; at = neighbour[at * 8 + parent[at]]) {
      checkedAt[at] = now;
      depth[at] = left--;
    }
    return total;
  }

  function adopt(node: number): void {
    const side = tree[node];
    let nearest = 0x7fffffff;
    let found = ORPHAN;
    for (let direction = 0; direction < 8; direction++) {
      const other = neighbour[node * 8 + direction];
      if (other < 0 || tree[other] !== side || capacity[parentLink(node, direction, side)] === 0) continue;
      const steps = rootedDepth(other);
      if (steps < 0 || steps >= nearest) continue;
      nearest = steps;
      found = direction;
    }
    if (found !== ORPHAN) {
      parent[node] = found;
      depth[node] = nearest + 1;
      checkedAt[node] = now;
      return;
    }
    tree[node] = FREE;
    for (let direction = 0; direction < 8; direction++) {
      const other = neighbour[node * 8 + direction];
      if (other < 0 || tree[other] !== side) continue;
      if (capacity[parentLink(node, direction, side)] > 0) activate(other);
      if (parent[other] === (direction ^ 4)) orphan(other);
    }
  }

  for (let node = 0; node < nodes; node++) {
    if (terminal[node] === 0) continue;
    tree[node] = terminal[node] > 0 ? SOURCE : SINK;
    parent[node] = TERMINAL;
    depth[node] = 1;
    activate(node);
  }
  while (head !== tail) {
    const node = queue[head];
    const bridge = tree[node] === FREE ? -1 : grow(node);
    if (bridge < 0) {
      isQueued[node] = 0;
      head = head === nodes ? 0 : head + 1;
      continue;
    }
    now++;
    const amount = bottleneck(neighbour[bridge], SINK, bottleneck(bridge >> 3, SOURCE, capacity[bridge]));
    push(bridge, amount);
    drain(bridge >> 3, SOURCE, amount);
    drain(neighbour[bridge], SINK, amount);
    flow += amount;
    for (let at = 0; at < orphans.length; at++) adopt(orphans[at]);
    orphans.length = 0;
  }
  return { flow, sourceSide: tree.map((side) => (side === SOURCE ? 1 : 0)) };
}
