import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Playback } from '@/lib/media/web/playback';

// The clock is a fake one, so these judge decisions and not speed.
beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

const FRAMES = 90;

/** At 30 frames a second. `costOf` gives the milliseconds that a frame takes at full size. */
async function played(costOf) {
  const shown = new Map();
  const playback = new Playback({
    times: Array.from({ length: FRAMES + 1 }, (_, frame) => frame / 30),
    maxHalvings: 1,
    render: (frame, halvings) =>
      new Promise((resolve) => setTimeout(resolve, costOf(frame) / 4 ** halvings, halvings)),
    present: (frame, halvings) => shown.has(frame) || shown.set(frame, halvings),
    discard: () => undefined,
    fail: (error) => expect.fail(error),
  });
  playback.cue(0, true);
  await vi.advanceTimersByTimeAsync(3600);
  playback.close();
  return { count: shown.size, halved: [...shown.values()].filter(Boolean).length };
}

test('a slow start and a few slow frames cost neither frames nor resolution', async () => {
  expect(await played((frame) => (frame < 4 ? 90 : frame % 20 < 3 ? 55 : 24))).toEqual({
    count: FRAMES,
    halved: 0,
  });
});

test('frames that are always too slow are halved before any is dropped', async () => {
  const { count, halved } = await played(() => 50);
  expect(count).toBe(FRAMES);
  expect(halved).toBeGreaterThan(55);
});

test('full size comes back after a busy spell', async () => {
  const { count, halved } = await played((frame) => (frame >= 10 && frame < 24 ? 55 : 20));
  expect([count, halved]).toEqual([FRAMES, expect.toSatisfy((frames) => frames > 0 && frames <= 62)]);
});
