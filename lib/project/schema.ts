import { z } from 'zod';
import { cornerParams } from '../depth/mesh';
import { depthModels } from '../depth/models';
import { snapToGrid, type Param, type Params } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { MAX_MESH_CORNERS, MAX_MESH_FACES, MAX_NAME_LENGTH, MAX_REGIONS, MAX_SIDE } from '../limits';
import { PROJECT_VERSION, type Project } from './document';

const index = z.int().nonnegative();
const side = z.int().min(1).max(MAX_SIDE);
const name = z.string().min(1).max(MAX_NAME_LENGTH);
export const idSchema = z.string().regex(/^[\w-]{1,64}$/);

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
    );
}

function valuesSchema(params: Params): z.ZodType {
  return z.object(
    Object.fromEntries(Object.entries(params).map(([key, param]) => [key, valueSchema(param)])),
  );
}

const [firstModel, ...otherModels] = depthModels.map(({ id, params }) =>
  z.object({ model: z.literal(id), values: valuesSchema(params) }),
);
const depth = z.discriminatedUnion('model', [firstModel, ...otherModels]);

const stroke = z.object({
  isObject: z.boolean(),
  radius: z.number().positive().max(MAX_SIDE),
  points: z.array(z.object({ x: z.number(), y: z.number() })),
});

const recipe = z.discriminatedUnion('tool', [
  z.object({
    tool: z.literal('scissors'),
    anchors: z.array(z.object({ x: index, y: index, isStraight: z.boolean() })),
  }),
  z.object({
    tool: z.literal('graphCut'),
    box: z.object({ left: index, top: index, width: side, height: side }).optional(),
    strokes: z.array(stroke),
  }),
]);

const isRising = (values: readonly number[]): boolean =>
  values.every((value, at) => at === 0 || value > values[at - 1]);

const region = z.object({
  id: idSchema,
  name,
  colour: z.string().regex(/^#[0-9a-f]{6}$/i),
  depth,
  keyframes: z
    .array(z.object({ frame: index, mask: idSchema, recipe: recipe.optional() }))
    .refine((keyframes) => isRising(keyframes.map(({ frame }) => frame)), 'Keyframes must be in frame order'),
});

const shot = z.object({
  start: index,
  background: depth,
  regions: z.array(region).max(MAX_REGIONS),
  stereo: valuesSchema(stereoParams),
});

export const projectSchema = z.object({
  version: z.literal(PROJECT_VERSION),
  name,
  footage: z.object({
    width: side,
    height: side,
    frameCount: z.int().positive(),
    framesPerSecond: z.number().positive(),
  }),
  shots: z
    .array(shot)
    .refine(
      (shots) => shots[0]?.start === 0 && isRising(shots.map(({ start }) => start)),
      'Shots must be in order, from frame 0',
    ),
}) as unknown as z.ZodType<Project>;
