import type { Frame } from 'node-av/lib';
import { InputError } from '../../errors';
import { describeSize, isSameSize } from '../../image/geometry';
import { picturesOf, type Footage } from '../../media/node/footage';
import { openFootage } from '../../media/node/open-footage';
import type { VideoFootage } from '../../media/node/video-footage';
import { lumaSamples, Scorer } from '../../quality/metrics';
import type { Scores } from '../../quality/scores';
import type { Samples } from '../../quality/windows';
import { plural } from '../../words';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import { listMasks, readMaskFor } from '../sources/masks-source';
import { withProgress, type JobContext } from '../job-context';

async function* lumaOf(footage: Footage, isAsStored: boolean): AsyncGenerator<Samples, void> {
  const { width, height } = footage.size;
  if (isAsStored) {
    const filters = ['extractplanes=y', `scale=${width}:${height}`, 'format=gray'];
    const copyOut = (frame: Frame): Samples => ({ width, height, data: new Float64Array(frame.toBuffer()) });
    for await (const { content } of (footage as VideoFootage).convertedFrames(0, filters, copyOut))
      yield content;
  } else for await (const { content } of picturesOf(footage)) yield lumaSamples(content);
}

function checkAlike(reference: Footage, test: Footage): void {
  if (!isSameSize(reference.size, test.size))
    throw new InputError(
      `${test.name} is ${describeSize(test.size)}, but ${reference.name} is ${describeSize(reference.size)}. They must be one size.`,
    );
  if (reference.frameCount !== test.frameCount)
    throw new InputError(
      `${test.name} has ${plural(test.frameCount, 'frame')}, but ${reference.name} has ${reference.frameCount}. They must be one length.`,
    );
}

/** Two videos whose luma means the same are compared as it is stored, as FFmpeg compares them. */
export async function measure(
  referencePath: string,
  testPath: string,
  maskPath: string | undefined,
  context: JobContext,
): Promise<Scores & { frames: number }> {
  const reference = await openFootage(referencePath, DEFAULT_FRAMES_PER_SECOND);
  const test = await openFootage(testPath, DEFAULT_FRAMES_PER_SECOND);
  checkAlike(reference, test);
  const masks = maskPath === undefined ? undefined : await listMasks(maskPath, reference);
  const [first, second] = [reference, test].map((footage) => (footage as Partial<VideoFootage>).lumaCoding);
  const isAsStored = first !== undefined && first === second;
  const scorer = new Scorer();
  const tests = lumaOf(test, isAsStored);
  let frames = 0;
  try {
    for await (const samples of withProgress(lumaOf(reference, isAsStored), reference.frameCount, context)) {
      const { value } = await tests.next();
      if (!value) break;
      scorer.add(samples, value, masks && (await readMaskFor(masks[frames], reference)));
      frames++;
    }
  } finally {
    await tests.return();
  }
  if (frames < reference.frameCount)
    throw new InputError(
      `Only ${plural(frames, 'frame')} of both could be decoded. One of the files is damaged.`,
    );
  const scores = scorer.scores();
  if (scores.psnr === null)
    throw new InputError(`The masks in ${maskPath} are empty, so there is nothing to measure.`);
  return { frames, ...scores };
}
