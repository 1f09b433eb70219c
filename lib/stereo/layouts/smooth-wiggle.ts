import type { Layout } from '../layout';

export const SMOOTH_WIGGLE = 'smooth-wiggle';
export const USUAL_WIGGLE_SECONDS = 1.2;
/** A phone's photo would make a GIF of a hundred megabytes. */
export const USUAL_WIGGLE_SIZE = '1280x1280';
/** GIF counts in hundredths of a second, and browsers keep up with this. */
export const WIGGLE_RATE = 25;

/** There and back, so an even number. */
export function wigglePhases(seconds: number): number {
  return 2 * Math.max(2, Math.round((seconds * WIGGLE_RATE) / 2));
}

/** The viewpoint swings from the left eye to the right and back, as a pendulum does. */
export function smoothWiggleOf(seconds = USUAL_WIGGLE_SECONDS): Layout {
  const steps = wigglePhases(seconds) / 2;
  return {
    id: SMOOTH_WIGGLE,
    label: 'Smooth wiggle',
    summary: 'A photo that sways from side to side, which shows depth without glasses',
    isForViewing: false,
    needsDepth: true,
    nameTag: () => '.wiggle',
    compose(whole) {
      // Exemplars are chosen afresh in each view, which would shimmer.
      const views = whole.with(whole.options.effort === 'best' ? { effort: 'fine' } : {});
      const there = Array.from({ length: steps + 1 }, (_, step) =>
        views.viewFrom(-Math.cos((Math.PI * step) / steps)),
      );
      return [...there, ...there.slice(1, -1).reverse()];
    },
  };
}
