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
export function sliderHandle<V>(
  sliderGizmo: {
    id: string;
    param: NumberParam;
    value: number;
    centre: Point;
    isUpright: boolean;
    set: (value: number) => Partial<V>;
  },
  { size, pixelSize }: HandleContext,
): Handle<V> {
  const { param, value, isUpright } = sliderGizmo;
  const reachX = isUpright ? 0 : HALF_LENGTH * pixelSize;
  const reachY = isUpright ? HALF_LENGTH * pixelSize : 0;
  const inset = INSET * pixelSize;
  const x = clamp(sliderGizmo.centre.x, reachX + inset, size.width - reachX - inset);
  const y = clamp(sliderGizmo.centre.y, reachY + inset, size.height - reachY - inset);
  const from = { x: x - reachX, y: y + reachY };
  const to = { x: x + reachX, y: y - reachY };
  const share = (value - param.min) / (param.max - param.min);
  return {
    id: sliderGizmo.id,
    at: { x: mix(from.x, to.x, share), y: mix(from.y, to.y, share) },
    shape: 'knob',
    label: `${param.label} ${formatValue(param, value)}`,
    sliderGizmo: [from, to],
    dragTo: (point) =>
      sliderGizmo.set(
        mix(param.min, param.max, distance(from, nearestOnSegment(point, from, to)) / distance(from, to)),
      ),
  };
}

type Range<Each> = Readonly<Record<'far' | 'near', Each>>;

/** Upright rails on either side of a region, for the two ends of its depth. */
export function rangeSliders(
  params: Range<NumberParam>,
  values: Range<number>,
  context: HandleContext,
): Handle<Range<number>>[] {
  const { bounds } = context.footprint;
  const gap = 26 * context.pixelSize;
  return (['far', 'near'] as const).map((id) => {
    const centre = {
      x: id === 'far' ? bounds.left - gap : bounds.left + bounds.width + gap,
      y: bounds.top + bounds.height * 0.7,
    };
    return sliderHandle(
      {
        id,
        param: params[id],
        value: values[id],
        centre,
        isUpright: true,
        set: (value) => ({ [id]: value }),
      },
      context,
    );
  });
}
