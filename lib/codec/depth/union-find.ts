import { FRESH } from './allocator';

/** Disjoint sets of the numbers from 0. A set's root is its lowest member. */
export class UnionFind {
  private readonly parents: Int32Array;

  constructor(count: number, memory = FRESH) {
    this.parents = memory.ints(count);
    for (let member = 0; member < count; member++) this.parents[member] = member;
  }

  find(member: number): number {
    const { parents } = this;
    let root = member;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    if (first < second) this.parents[second] = first;
    else this.parents[first] = second;
  }

  /** Numbers the sets in the order of their lowest members, and gives each member its set's number. This ends their use. */
  numbered(): { labels: Int32Array; count: number } {
    const { parents } = this;
    let count = 0;
    for (let member = 0; member < parents.length; member++)
      parents[member] = parents[member] === member ? count++ : parents[parents[member]];
    return { labels: parents, count };
  }
}
