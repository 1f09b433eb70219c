// Depth files for footage that has no project.
import { describeReading, type DepthChoices, type ValueReading } from '../../depth/reading';
import { InputError } from '../../errors';
import { openDepthFootage, type DepthFootage } from '../../media/node/depth-footage';
import type { Footage } from '../../media/node/footage';
import { lengthOf, type FrameRange } from '../../project/document';
import type { JobContext } from '../job-context';
import { looksInverted, shapeDoubt } from './depth-doubts';
import { readingOf } from './depth-reading';
import { describeLength, matchRun } from './matching';
import { wholeShotsOver } from './shots';

/** The frames that depth files are for, and how they are read. */
export interface PlacedReading extends FrameRange {
  readonly reading: ValueReading;
}

export interface DepthFiles extends DepthChoices {
  readonly path: string;
  /** Once it is known, so that every thread and worker need not find it again. */
  readonly placed?: PlacedReading;
}

/** Says how depth is read, and what speaks against that. */
export async function reportReading(
  depth: DepthFootage,
  { reading, ...range }: PlacedReading,
  footage: Footage,
  { onRemark, onNotice }: JobContext,
): Promise<void> {
  const { name } = depth;
  const timed =
    depth.frameCount === 1
      ? ' The one map serves every frame.'
      : ` Its ${describeLength(depth, 'map')} are matched to the frames by time.`;
  onRemark?.(`Depth from ${name}: ${describeReading(reading)}.${reading.timing ? timed : ''}`);
  const shape = shapeDoubt(name, depth.first, footage);
  for (const notice of [...(depth.notices ?? []), ...(shape ? [shape] : [])]) onNotice?.(notice);
  if (!onNotice || !(await looksInverted(depth, reading, lengthOf(range)))) return;
  const other = reading.near === 'white' ? 'black' : 'white';
  const kind =
    other === 'black' && depth.first.bits === 16
      ? ', and --depth-kind distance for millimetres or the like'
      : '';
  onNotice(
    `With ${reading.near} near, ${name} puts the top and the sides of the picture nearest, which is seldom so. If it is inside out, give --depth-near ${other}${kind}.`,
  );
}

/** `wanted` are the frames that need depth. */
export async function placeDepthFiles(
  { path, ...choices }: DepthFiles,
  footage: Footage,
  wanted: FrameRange,
  context: JobContext = {},
): Promise<PlacedReading> {
  const depth = await openDepthFootage(path, choices.channel);
  const match = matchRun(depth, footage, wanted, true);
  if (!match)
    throw new InputError(
      `${depth.name} has ${describeLength(depth)} of depth, but ${footage.name} has ${describeLength(footage)}. ` +
        'Give one depth map for each frame, a video of the same length, or --from and --to for the frames that it covers.',
    );
  const { first, last, timing } = match;
  const shots = async (): Promise<FrameRange[]> =>
    (await wholeShotsOver(footage, wanted, match, context)).map((shot) => ({
      first: shot.first - first,
      last: shot.last - first,
    }));
  const placed = {
    first,
    last,
    reading: await readingOf(depth, choices, { frameCount: lengthOf(match), timing, shots }, context),
  };
  await reportReading(depth, placed, footage, context);
  return placed;
}
