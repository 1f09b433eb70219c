/** A cache that holds what was kept last. */
export class RecentMap<Key, Value> extends Map<Key, Value> {
  constructor(private readonly capacity: number) {
    super();
  }

  /** Sets it as the newest, and lets the oldest go if there are too many. */
  keep(key: Key, value: Value): Value {
    this.delete(key);
    this.set(key, value);
    for (const oldest of this.keys()) {
      if (this.size <= this.capacity) break;
      this.delete(oldest);
    }
    return value;
  }
}
