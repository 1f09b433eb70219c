import { clamp, distance, mix, nearestOnSegment, type Point } from '../image/geometry';
import type { Handle, HandleContext } from './model';
import type { NumberParam } from './params';

/** In screen pixels. */
const HALF_LENGTH = 50;
const INSET = 24;

export function formatValue({ steps, unit }: NumberParam, value: number): string {
  return value.toFixed(Math.min(2, Math.ceil(Math.log10(steps)))) + unit;
}

/** A slider on the picture, kept inside it. An upright one has its largest value at the top. */
export function railHandle<V>(
  rail: {
    id: string;
    param: NumberParam;
    value: number;
    centre: Point;
    isUpright: boolean;
    set: (value: number) => Partial<V>;
  },
  { size, pixelSize }: HandleContext,
): Handle<V> {
  const { param, value, isUpright } = rail;
  const reachX = isUpright ? 0 : HALF_LENGTH * pixelSize;
  const reachY = isUpright ? HALF_LENGTH * pixelSize : 0;
  const inset = INSET * pixelSize;
  const x = clamp(rail.centre.x, reachX + inset, size.width - reachX - inset);
  const y = clamp(rail.centre.y, reachY + inset, size.height - reachY - inset);
  const from = { x: x - reachX, y: y + reachY };
  const to = { x: x + reachX, y: y - reachY };
  const share = (value - param.min) / (param.max - param.min);
  return {
    id: rail.id,
    at: { x: mix(from.x, to.x, share), y: mix(from.y, to.y, share) },
    shape: 'knob',
    label: `${param.label} ${formatValue(param, value)}`,
    rail: [from, to],
    dragTo: (point) =>
      rail.set(
        mix(param.min, param.max, distance(from, nearestOnSegment(point, from, to)) / distance(from, to)),
      ),
  };
}
