import { InputError } from '../../errors';
import type { Frame } from '../../image/frame';
import { taking, type Timed } from '../../media/node/footage';
import type { VideoSettings } from '../../media/node/video-codecs';
import {
  encodeAll,
  type EncoderFrame,
  type EncoderFrames,
  type VideoPacket,
} from '../../media/node/video-encoder';
import { writeWholeFile } from '../../media/node/whole-output';
import { encodingFor } from './encoding';
import type { ExportOptions } from '../../settings/export-options';
import { outputFor } from './output';
import { readAhead } from '../sources/read-ahead';
import type { Source } from '../sources/source';
import { CueWriter } from './cue-writer';
import { imagesAhead, writeJoinedMovie, type Delivery } from './delivery';

/**
 * It resolves once the encoder has taken the last image. An encoder looks far ahead and so has most of its work still to
 * do then, which goes on while the next segment's cues are made. Its encoder waits for the one `before`, as two would take
 * half as much memory again.
 */
function encodeUntilFed(
  images: EncoderFrames,
  encoding: VideoSettings,
  before?: Promise<unknown>,
): Promise<{ packets: Promise<VideoPacket[]> }> {
  return new Promise((resolve, reject) => {
    async function* fed(): AsyncGenerator<EncoderFrame, void> {
      for await (const image of images) {
        await before;
        yield image;
      }
      resolve({ packets });
    }
    const packets = encodeAll(fed(), encoding);
    packets.catch(reject);
  });
}

export function cueDelivery(source: Source, path: string, options: ExportOptions): Delivery<Timed<Frame>> {
  const output = outputFor(path);
  if (output.kind !== 'movie') {
    throw new InputError(
      `A cue stream is a video, so it cannot go in ${path}. End the name with .mp4, or choose a format such as anaglyph or sbs.`,
    );
  }
  if (options.codec !== 'h264' || options.chroma !== '420')
    throw new InputError(
      'A cue stream is always H.264 in 4:2:0, so that it plays anywhere. Choose a format such as sbs.',
    );
  const { footage } = source;
  // Maps are coded as they go by, so the encoder may start a GOP only where it is told of a cut.
  const encoding = { ...encodingFor(footage, options), extra: ['scenecut=0'] };
  const movie = { container: output.container, encoding, companions: footage.companions };
  let draining: Promise<unknown> | undefined;
  return {
    isStreamed: false,
    frames: (first, end) => readAhead(taking(end - first, footage.frames(first)), () => 4),
    async encode(images, first) {
      const cues = new CueWriter(source, options, encoding, first);
      const { packets } = await encodeUntilFed(imagesAhead(cues.noteCues(images)), encoding, draining);
      draining = packets;
      return cues.addCues(packets);
    },
    write: (joined, folder, context) =>
      writeWholeFile(path, (scratch) => writeJoinedMovie(scratch, movie, joined, context), { folder }),
  };
}
