import { boxBlur } from '../image/filters';
import { growBox, isOnRim } from '../image/geometry';
import { cropMask, maskBounds, placeMask, type Mask } from '../image/mask';
import { partsTouching } from '../image/mask-parts';
import { planeOf } from '../image/plane';
import { withoutSpecks } from '../image/specks';
import { distanceTo } from './distance';

function maskWhere(like: Mask, isInside: (pixel: number) => boolean): Mask {
  return { ...like, data: like.data.map((_, pixel) => (isInside(pixel) ? 1 : 0)) };
}

/** Changes to a whole mask. Each takes a radius in pixels, and none treats the picture's border as an edge. */
const RESHAPINGS = {
  grow(mask: Mask, radius: number): Mask {
    const away = distanceTo(mask, 1).data;
    return maskWhere(mask, (pixel) => away[pixel] <= radius);
  },
  shrink(mask: Mask, radius: number): Mask {
    const within = distanceTo(mask, 0).data;
    return maskWhere(mask, (pixel) => within[pixel] > radius);
  },
  smooth(mask: Mask, radius: number): Mask {
    const blurred = boxBlur(
      boxBlur(
        planeOf(mask, (pixel) => mask.data[pixel]),
        radius,
      ),
      radius,
    ).data;
    return maskWhere(mask, (pixel) => blurred[pixel] > 0.5);
  },
  clean: (mask: Mask): Mask => withoutSpecks(mask),
  fillHoles(mask: Mask): Mask {
    const { data } = mask;
    const outside = partsTouching(
      maskWhere(mask, (pixel) => data[pixel] === 0),
      (pixel) => isOnRim(mask, pixel),
    ).data;
    return maskWhere(mask, (pixel) => outside[pixel] === 0);
  },
};

export type Reshaping = keyof typeof RESHAPINGS;

export function reshapeMask(mask: Mask, reshaping: Reshaping, radius: number): Mask {
  const bounds = maskBounds(mask);
  if (!bounds) return mask;
  const box = growBox(bounds, 2 * radius + 1, mask);
  return placeMask(RESHAPINGS[reshaping](cropMask(mask, box), radius), box, mask);
}
