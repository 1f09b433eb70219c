import { z } from 'zod';
import { MOST_CURVE_POINTS } from '../depth/directing/curve';
import { cornerParams } from '../depth/mesh';
import { depthModels, modelOf } from '../depth/models';
import { BRUSHES } from '../depth/paint/brushes';
import { snapToGrid, type Param, type Params } from '../depth/params';
import { DEPTH_KINDS, type ValueRange } from '../depth/reading';
import { stereoParams } from '../depth/scene';
import { FIELD_HANDLINGS } from '../image/combing';
import { HALVES } from '../image/halves';
import {
  MAX_FRAMES,
  MAX_MESH_CORNERS,
  MAX_MESH_FACES,
  MAX_NAME_LENGTH,
  MAX_PIXELS,
  MAX_REGIONS,
  MAX_SIDE,
} from '../limits';
import { TRANSITION_KINDS, type Transition } from '../segment/transitions/transition';
import { screenIds } from '../stereo/comfort/screens';
import { PROJECT_VERSION, type Project } from './document';

const index = z.int().nonnegative();
const side = z.int().min(1).max(MAX_SIDE);
const name = z.string().min(1).max(MAX_NAME_LENGTH);
export const idSchema = z.string().regex(/^[\w-]{1,64}$/);

const isRising = (values: readonly number[]): boolean =>
  values.every((value, at) => at === 0 || value > values[at - 1]);

function valueSchema(param: Param): z.ZodType {
  if (param.kind === 'toggle') return z.boolean();
  if (param.kind === 'number')
    return z
      .number()
      .min(param.min)
      .max(param.max)
      .transform((value) => snapToGrid(param, value));
  return z
    .object({
      corners: z.array(valuesSchema(cornerParams)).max(MAX_MESH_CORNERS),
      faces: z.array(z.array(index).min(3).max(MAX_MESH_CORNERS)).max(MAX_MESH_FACES),
    })
    .refine(
      ({ corners, faces }) => faces.flat().every((corner) => corner < corners.length),
      'A face names a missing corner',
    )
    .refine(
      ({ corners }) => corners.length === (param.cornerNames ?? corners).length,
      'A figure has the wrong number of joints',
    );
}

function valuesSchema(params: Params): z.ZodType {
  return z.object(
    Object.fromEntries(Object.entries(params).map(([key, param]) => [key, valueSchema(param)])),
  );
}

function inFrameOrder<Item extends { frame: number }>(item: z.ZodType<Item>): z.ZodType<Item[]> {
  return z
    .array(item)
    .refine((items) => isRising(items.map(({ frame }) => frame)), 'Keyframes must be in frame order');
}

function keysSchema(params: Params): z.ZodType {
  const entries = Object.entries(params).map(([key, param]) => [
    key,
    inFrameOrder(z.object({ frame: index, value: valueSchema(param) })).optional(),
  ]);
  return z.object(Object.fromEntries(entries) as z.ZodRawShape);
}

const point = z.object({ x: z.number(), y: z.number() });

const box = z.object({ left: index, top: index, width: side, height: side });

const paintStroke = z.object({
  id: idSchema,
  frame: index,
  brush: z.enum(BRUSHES),
  amount: z.number().min(0).max(1),
  radius: z.number().positive().max(MAX_SIDE),
  points: z.array(point).min(1),
  track: inFrameOrder(z.object({ frame: index, numbers: z.array(z.number()) }))
    .refine((track) => track.length > 0)
    .optional(),
});

const [firstModel, ...otherModels] = depthModels.map(({ id, params }) =>
  z.object({
    model: z.literal(id),
    values: z.preprocess(
      (given) => ({ rounding: 0, ...(id === 'automatic' && { layout: 0 }), ...(given as object) }),
      valuesSchema(params),
    ),
    keys: keysSchema(params),
    followsCamera: z.boolean(),
    placedAt: index,
    paint: z.array(paintStroke).optional(),
  }),
);
const depth = z.discriminatedUnion('model', [firstModel, ...otherModels]);

const onto = z.object({ base: idSchema, isAdded: z.boolean() }).optional();

const stroke = z.object({
  isObject: z.boolean(),
  radius: z.number().positive().max(MAX_SIDE),
  points: z.array(point),
});

const recipe = z.discriminatedUnion('tool', [
  z.object({
    tool: z.literal('scissors'),
    anchors: z.array(z.object({ x: index, y: index, isStraight: z.boolean() })),
    paths: z.array(z.string().regex(/^[0-7]*$/)),
    onto,
  }),
  z.object({
    tool: z.literal('pen'),
    curves: z.array(z.array(point.extend({ before: point, after: point }))),
    onto,
  }),
  z.object({
    tool: z.literal('graphCut'),
    box: box.optional(),
    strokes: z.array(stroke),
  }),
]);

const region = z.object({
  id: idSchema,
  name,
  colour: z.string().regex(/^#[0-9a-f]{6}$/i),
  depth,
  keyframes: inFrameOrder(z.object({ frame: index, mask: idSchema, recipe: recipe.optional() })),
  isTracked: z.boolean(),
  isHidden: z.boolean(),
  isLocked: z.boolean(),
  isOfInterest: z.boolean(),
});

const ease = z.number().min(-1).max(1).optional();

const curve = z
  .array(z.object({ x: z.number().gt(0).lt(1), y: z.number().min(0).max(1) }))
  .max(MOST_CURVE_POINTS)
  .refine(
    (points) =>
      isRising(points.map(({ x }) => x)) && points.every(({ y }, at) => y >= (points[at - 1]?.y ?? 0)),
    'A depth curve must rise',
  );

const stereo = z.preprocess(
  (given) => ({ leftWindow: 0, rightWindow: 0, ...(given as object) }),
  valuesSchema(stereoParams),
);

const frameRange = z.object({ first: index, last: index });

/** A dissolve needs a clean frame before it, and a fade its blank frames. */
function isWhole({ kind, first, last, blank }: Transition): boolean {
  if (!blank) return kind === 'dissolve' && first > 0;
  return kind === 'fade' && first <= blank.first && blank.first <= blank.last && blank.last <= last;
}

const transitions = z
  .array(
    frameRange
      .extend({ kind: z.enum(TRANSITION_KINDS), blank: frameRange.optional() })
      .refine(isWhole, 'A dissolve needs a frame before it, and a fade its blank frames'),
  )
  .refine(
    (all) => all.every(({ first }, at) => at === 0 || first > all[at - 1].last),
    'Dissolves and fades must be in order',
  );

const shot = z.object({
  start: index,
  background: depth.refine(
    ({ model }) => !modelOf(model).needsOutline,
    'This depth model is only for regions',
  ),
  regions: z.array(region).max(MAX_REGIONS),
  stereo,
  stereoBy: z.enum(['artist', 'fit']).optional(),
  follow: inFrameOrder(z.object({ frame: index, offset: z.number().min(-1).max(1) })).optional(),
  easeIn: ease,
  easeOut: ease,
  curve: curve.optional(),
  status: z.enum(['drafted', 'approved']).optional(),
});

const near = z.enum(['white', 'black']);
const nearSchema = near.optional();

const valueRange = z.object({ least: z.number(), most: z.number() });
const isOrdered = ({ least, most }: ValueRange): boolean => least < most;
const UNORDERED = 'A range must rise';
const channel = z.string().min(1).max(600).optional();

export const depthChoicesSchema = z.object({
  channel,
  near: nearSchema,
  kind: z.enum(DEPTH_KINDS).optional(),
  range: valueRange.refine(isOrdered, UNORDERED).optional(),
});

const reading = z.object({
  channel,
  near,
  kind: z.enum(DEPTH_KINDS),
  farOverNear: z.number().min(1).optional(),
  ranges: z.array(valueRange.extend({ from: index }).refine(isOrdered, UNORDERED)).min(1),
  timing: z
    .array(z.tuple([index, z.number().min(0).max(MAX_FRAMES)]))
    .min(1)
    .refine(
      (pairs) =>
        isRising(pairs.map(([frame]) => frame)) &&
        pairs.every(([, map], at) => at === 0 || map >= pairs[at - 1][1]),
      'Maps must be in frame order',
    )
    .optional(),
});

const footageReading = z.object({
  fields: z.enum(FIELD_HANDLINGS).optional(),
  depthHalf: z.enum(HALVES).optional(),
  sound: z
    .string()
    .regex(/^[^/\\\0]{1,255}$/)
    .optional(),
});

export const projectSchema = z
  .object({
    version: z.literal([1, 2, PROJECT_VERSION]),
    name,
    footage: z.object({
      width: side,
      height: side,
      frameCount: z.int().positive().max(MAX_FRAMES),
      framesPerSecond: z.number().positive(),
      reading: footageReading.optional(),
    }),
    shots: z
      .array(shot)
      .refine(
        (shots) => shots[0]?.start === 0 && isRising(shots.map(({ start }) => start)),
        'Shots must be in order, from frame 0',
      ),
    transitions: transitions.optional(),
    stereo: stereo.optional(),
    screen: z.enum(screenIds).optional(),
    bars: z.object({ active: box, areKept: z.boolean() }).optional(),
    range: frameRange.optional(),
    depths: z
      .array(
        z.object({
          id: idSchema,
          name,
          first: index,
          last: index,
          near: nearSchema,
          reading: reading.optional(),
        }),
      )
      .optional(),
  })
  .refine(
    ({ shots, range, depths = [], footage }) =>
      shots.every(({ start }) => start < footage.frameCount) &&
      [...depths, ...(range ? [range] : [])].every(
        ({ first, last }) => first <= last && last < footage.frameCount,
      ),
    'Shots, imported depth and the in and out points must lie within the footage',
  )
  .refine(
    ({ transitions = [], footage }) =>
      transitions.every(
        ({ kind, first, last }) => first <= last && last + Number(kind === 'dissolve') < footage.frameCount,
      ),
    'Dissolves and fades must lie within the footage',
  )
  .refine(({ footage }) => footage.width * footage.height <= MAX_PIXELS, 'The footage is too large')
  .refine(
    ({ bars, footage }) =>
      !bars ||
      (bars.active.left + bars.active.width <= footage.width &&
        bars.active.top + bars.active.height <= footage.height),
    'The picture inside the bars must lie within the footage',
  ) as unknown as z.ZodType<Project>;

export const maskTextsSchema = z.record(idSchema, z.base64());

export const trackedTextsSchema = z
  .array(
    z.object({
      span: z.string().max(200),
      frame: index,
      mask: z.base64(),
      confidence: z.number().min(0).max(1),
      isFinal: z.literal(true),
    }),
  )
  .default([]);
