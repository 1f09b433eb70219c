import { disc, grainyPicture, maskOf, ORANGE } from '../support/pictures';

/** What the .rlc files here hold: a bumpy shape that moves and swells, with a hole that closes and an island that parts from it. */
export const wobblingMasks = Array.from({ length: 12 }, (_, frame) =>
  maskOf(160, 120, (x, y) => {
    const [dx, dy] = [x - 62 - frame, y - 60];
    const angle = Math.atan2(dy, dx);
    const isBody =
      Math.hypot(dx, dy) < 40 + frame / 3 + 5 * Math.sin(7 * angle) + 2.5 * Math.sin(19 * angle + 1);
    return (isBody && !disc(60, 60, 9 - frame)(x, y)) || disc(104 + 4 * frame, 60, 7)(x, y);
  }),
);

/** What the .mp4 files here show. */
export const wobblingPictures = wobblingMasks.map(({ data }) =>
  grainyPicture(160, 120, [[(x, y) => data[y * 160 + x], ORANGE]]),
);
