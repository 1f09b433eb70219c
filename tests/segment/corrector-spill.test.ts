import { expect, test } from 'vitest';
import { Corrector } from '@/lib/segment/corrector';
import { area, grainyPicture, maskOf, rectangle } from '../support/pictures';

const body = rectangle(150, 60, 120, 70);
const leg = rectangle(200, 130, 6, 60);
const sand = rectangle(0, 140, 420, 100);
const BROWN = [110, 70, 40];
const picture = grainyPicture(420, 240, [
  [sand, [215, 190, 150]],
  [body, BROWN],
  [leg, BROWN],
]);

test.each([3, 8, 16])(
  'a stroke of radius %i on a thin leg adds the leg, and not the ground that it spills onto',
  (radius) => {
    const points = [
      { x: 204, y: 155 },
      { x: 204, y: 172 },
    ];
    const mask = new Corrector(picture).correct(maskOf(420, 240, body), [{ isObject: true, radius, points }]);
    const within = (isInside) => area(maskOf(420, 240, (x, y) => isInside(x, y) && mask.data[y * 420 + x]));
    expect(within(leg)).toBeGreaterThan(0.95 * 6 * 60);
    expect(within((x, y) => !body(x, y) && !leg(x, y))).toBeLessThan(2 * radius * (17 + 2 * radius));
  },
);
