import { lend, type Held } from '../../image/frame';

/** Lets a stage make up to `room` items before the next stage wants them, so that both work at once. */
export async function* readAhead<Item extends { readonly content: Held }>(
  items: AsyncIterable<Item>,
  room: (item: Item) => number,
): AsyncGenerator<Item, void> {
  const ready: Item[] = [];
  const state = { isOver: false, wake: (): void => undefined };
  // Only one side is ever waiting.
  const change = (): Promise<void> => new Promise((resolve) => (state.wake = resolve));
  function end(): void {
    state.isOver = true;
    state.wake();
  }
  const making = (async () => {
    for await (const item of items) {
      item.content.retain();
      ready.push(item);
      state.wake();
      while (ready.length >= Math.max(1, room(item)) && !state.isOver) await change();
      if (state.isOver) return;
    }
  })();
  const made = making.then(end, end);
  try {
    while (ready.length > 0 || !state.isOver) {
      if (ready.length === 0) await change();
      for (const item of ready.splice(0, 1)) {
        state.wake();
        yield* lend(item);
      }
    }
    await making;
  } finally {
    end();
    await made;
    for (const { content } of ready) content.release();
  }
}
