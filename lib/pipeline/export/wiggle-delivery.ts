import { writeFile } from 'node:fs/promises';
import { InputError } from '../../errors';
import { pictureOfFrame } from '../../image/convert';
import type { Frame } from '../../image/frame';
import { describeSize, type Size } from '../../image/geometry';
import { inPixelFormat } from '../../media/node/av-frames';
import type { Footage, Timed } from '../../media/node/footage';
import { encodeGif } from '../../media/node/stereo-photos';
import { encodeImages } from '../../media/node/video-encoder';
import { videoCodecs } from '../../media/node/video-codecs';
import { writeWholeFile } from '../../media/node/whole-output';
import type { ExportOptions } from '../../settings/export-options';
import type { Layout } from '../../stereo/layout';
import { USUAL_WIGGLE_SECONDS, WIGGLE_RATE, wigglePhases } from '../../stereo/layouts/smooth-wiggle';
import type { Views } from '../../stereo/views';
import { writeJoinedMovie, type Delivery } from './delivery';
import type { Output } from './output';

/** Every view of the swing is held at once. */
const MOST_PIXELS = 160e6;
/** Many sites refuse a shorter video, and many players pause as they start one again. */
const LEAST_VIDEO_SECONDS = 6;

export function checkWiggle(
  { name, frameCount }: Footage,
  size: Size,
  path: string,
  output: Output,
  options: ExportOptions,
): void {
  if (frameCount > 1)
    throw new InputError(
      `A smooth wiggle is made of one picture, but ${name} has ${frameCount} frames. Choose one with --from and --to.`,
    );
  if (output.kind !== 'movie' && !/\.gif$/i.test(path))
    throw new InputError(`A smooth wiggle moves, which ${path} cannot. End the name with .gif or .mp4.`);
  if (size.width * size.height * wigglePhases(options.wiggleSeconds ?? USUAL_WIGGLE_SECONDS) > MOST_PIXELS)
    throw new InputError(
      `A wiggle of ${describeSize(size)} is too large at this speed. Choose a smaller size, or a faster speed.`,
    );
}

/** Its one frame is a whole swing. */
export function wiggleDelivery(
  render: (first: number, end: number) => AsyncIterable<Timed<Views>>,
  layout: Layout,
  path: string,
  output: Output,
  { crf, preset, codec, chroma }: ExportOptions,
): Delivery<Timed<Views>> {
  if (output.kind !== 'movie') {
    return {
      isStreamed: true,
      frames: render,
      encode: (frames) =>
        Promise.resolve(
          (async function* () {
            for await (const { content, ...time } of frames)
              yield {
                ...time,
                isKey: true,
                data: await encodeGif(layout.compose(content).map(pictureOfFrame), 1 / WIGGLE_RATE),
              };
          })(),
        ),
      async write(joined, folder) {
        for await (const { data } of joined.packets())
          await writeWholeFile(path, (scratch) => writeFile(scratch, data), { folder });
      },
    };
  }
  const { usual, fullColour } = videoCodecs[codec].pixelFormats;
  const pixelFormat = chroma === '444' ? fullColour : usual;
  const timing = { frameRate: { num: WIGGLE_RATE, den: 1 }, timeBase: { num: 1, den: WIGGLE_RATE } };
  const encoding = {
    crf,
    preset,
    codec,
    pixelFormat,
    ...timing,
    gopFrames: 2 * LEAST_VIDEO_SECONDS * WIGGLE_RATE,
  };
  async function* swings(frames: AsyncIterable<Timed<Views>>): AsyncGenerator<Timed<Frame>, void> {
    for await (const { content } of frames) {
      const phases = layout.compose(content);
      const count = phases.length * Math.ceil((LEAST_VIDEO_SECONDS * WIGGLE_RATE) / phases.length);
      for (let pts = 0; pts < count; pts++) yield { content: phases[pts % phases.length], pts, duration: 1 };
    }
  }
  const movie = { container: output.container, encoding };
  return {
    isStreamed: true,
    frames: render,
    encode: (frames) => Promise.resolve(encodeImages(inPixelFormat(swings(frames), pixelFormat), encoding)),
    write: (joined, folder, context) =>
      writeWholeFile(path, (scratch) => writeJoinedMovie(scratch, movie, joined, context), { folder }),
  };
}
