import { z } from 'zod';
import { DamagedError, NewerVersionError } from '../errors';
import { metricNames } from './scores';

export const COMPARISON_KINDS = ['stereo', 'contours', 'depth'] as const;
export type ComparisonKind = (typeof COMPARISON_KINDS)[number];
/** Depth's five are as in Calemme's study, where NR predicts the three between the first and the last. */
export const USUAL_FRAMES: Readonly<Record<ComparisonKind, number>> = { stereo: 60, contours: 60, depth: 5 };
export const COMPARISON_VERSION = 1;

const fileSchema = z.string().regex(/^[\w-]+\.(png|svg)$/);

const resultSchema = z.object({
  method: z.string(),
  setting: z.string(),
  bytes: z.number(),
  /** By the keys of the comparison's columns. */
  values: z.record(z.string(), z.number()),
  /** One picture of it, scored against the comparison's `reference`. */
  still: z
    .object({ file: fileSchema, scores: z.record(z.enum(metricNames), z.number().nullable()) })
    .optional(),
});

/** Bjøntegaard's two figures. They are null where the curves do not overlap. */
const savingSchema = z.object({
  method: z.string(),
  against: z.string(),
  measure: z.string(),
  percentSaved: z.number().nullable(),
  decibelsGained: z.number().nullable(),
});

const comparisonSchema = z.object({
  version: z.number(),
  kind: z.enum(COMPARISON_KINDS),
  content: z.string(),
  frames: z.int(),
  columns: z.array(z.object({ key: z.string(), label: z.string(), decimals: z.int().min(0).max(9) })),
  results: z.array(resultSchema),
  savings: z.array(savingSchema),
  reference: fileSchema.optional(),
  plots: z.array(z.object({ file: fileSchema, title: z.string() })),
  /** How it was measured, and what was left out. */
  notes: z.array(z.string()),
});

export type Comparison = z.infer<typeof comparisonSchema>;
export type Result = z.infer<typeof resultSchema>;
export type Saving = z.infer<typeof savingSchema>;

/** `name` is that of the file that it came from. */
export function openComparison(json: unknown, name: string): Comparison {
  const { version } = z.object({ version: z.number() }).safeParse(json).data ?? {};
  if (version && version > COMPARISON_VERSION)
    throw new NewerVersionError(name, `comparison version ${version}`);
  const { data } = comparisonSchema.safeParse(json);
  if (!data) throw new DamagedError(`${name} does not hold a comparison. Make one with \`relievo compare\`.`);
  return data;
}

export function describeSaving({ method, against, measure, percentSaved, decibelsGained }: Saving): string {
  const subject = `${method} against ${against}, by ${measure}`;
  const figures = [
    percentSaved !== null &&
      `${Math.abs(percentSaved).toFixed(1)}% ${percentSaved < 0 ? 'more' : 'fewer'} bytes`,
    decibelsGained !== null &&
      `${Math.abs(decibelsGained).toFixed(2)} dB ${decibelsGained < 0 ? 'worse' : 'better'}`,
  ].filter(Boolean);
  return `${subject}: ${figures.join(', or ') || 'their curves do not overlap'}`;
}
