import { join } from 'node:path';
import { withoutUserData } from '../../codec/cues/sei';
import { drawEnlarged } from '../../depth/bilinear';
import { createDepthMap, NEAREST, planeOfMap } from '../../depth/pixels';
import { Frame, lend, using } from '../../image/frame';
import { wholeBox, type Size } from '../../image/geometry';
import { lumaOfFrame } from '../../image/luma';
import { createPicture, cropPicture, halfSize, pastePicture, type Picture } from '../../image/picture';
import { evenSize } from '../../image/pixel-formats';
import { picturesOf, type Footage, type Timed } from '../../media/node/footage';
import { MP4 } from '../../media/node/containers';
import { writeMovie } from '../../media/node/movie-writer';
import type { VideoSettings } from '../../media/node/video-codecs';
import { MACROBLOCK, type EncoderFrame, type EncoderFrames } from '../../media/node/video-encoder';
import { openVideo } from '../../media/node/video-footage';
import { Views } from '../../stereo/views';
import { encodingFor } from '../export/encoding';
import { exportSource } from '../export';
import type { ExportOptions } from '../../settings/export-options';
import { viewsOf } from '../sources/render';
import { readStoredGops } from '../sources/stream-gops';
import { openStreamSource } from '../sources/stream-source';
import { footageOf, type Excerpt } from './excerpt';
import { COMPARED_EFFORT, eyesOf, type Eyes, type Truth } from './stereo-judge';

interface Coded {
  readonly bytes: number;
  /** The part of them that is depth or cues. */
  readonly depthBytes?: number;
  readonly eyes: AsyncIterable<Eyes>;
}

/** A way to deliver stereo. */
export interface StereoCoding {
  readonly method: string;
  /** The ways, in order, in which it can share out its bits. The search starts from 0. */
  readonly splits: readonly number[];
  /** If the curve at split 0 is a result too, its name. Zhang gives the depth video the picture's quantizer. */
  readonly usualMethod?: string;
  describe(crf: number, split: number): string;
  code(crf: number, split: number): Promise<Coded>;
}

export interface Bench {
  readonly excerpt: Excerpt;
  readonly truth: Truth;
  readonly options: ExportOptions;
  /** For the files of the trials. */
  readonly folder: string;
}

/** Every byte of the H.264 stream, with its parameter sets. The container is left out for all. */
async function streamBytes(path: string): Promise<{ bytes: number; depthBytes: number }> {
  let bytes = 0;
  let depthBytes = 0;
  for await (const { firstFrame, extradata, pictureBytes, cueBytes } of readStoredGops(path)) {
    bytes += pictureBytes + cueBytes + (firstFrame === 0 ? (extradata?.length ?? 0) : 0);
    depthBytes += cueBytes;
  }
  return { bytes, depthBytes };
}

/** Returns what encodes these images at a CRF, once for each. x264's list of its settings is dropped, as a cue stream drops it. */
function plainVideo(
  { folder, options }: Bench,
  name: string,
  timing: Footage,
  images: () => EncoderFrames,
  extra?: VideoSettings['extra'],
): (crf: number) => Promise<{ bytes: number; video: Footage }> {
  const written = new Set<number>();
  return async (crf) => {
    const path = join(folder, `${name} ${crf}.mp4`);
    if (!written.has(crf))
      await writeMovie(path, {
        container: MP4,
        images: images(),
        encoding: { ...encodingFor(timing, { ...options, crf }), extra },
        async *rewrite(packets) {
          for await (const packet of packets) yield { ...packet, data: withoutUserData(packet.data) };
        },
      });
    written.add(crf);
    return { bytes: (await streamBytes(path)).bytes, video: await openVideo(path) };
  };
}

async function* eyesInStream(path: string): AsyncGenerator<Eyes, void> {
  const stream = await openStreamSource(path);
  try {
    yield* eyesOf(viewsOf(stream, true, COMPARED_EFFORT));
  } finally {
    await stream.close?.();
  }
}

export const CUES = 'Cue stream';
export const EXACT_CUES = 'Exact cue stream';
export const CUES_WITH_ROI = 'Exact cue stream with ROI';

/** Its split is the outlines' tolerance. With ROI they stay exact, so that only one thing changes. */
export function cueStream({ excerpt, options, folder }: Bench, roi = 0): StereoCoding {
  return {
    ...(roi > 0
      ? { method: CUES_WITH_ROI, splits: [0] }
      : { method: CUES, usualMethod: EXACT_CUES, splits: [0, 1, 2] }),
    describe: (crf, tolerance) => `CRF ${crf}, tolerance ${tolerance}`,
    async code(crf, tolerance) {
      const path = join(folder, 'cues.mp4');
      await exportSource(excerpt, path, { ...options, crf, roi, tolerance });
      return { ...(await streamBytes(path)), eyes: eyesInStream(path) };
    },
  };
}

/** Each level is the mean of a square of `side` pixels. The last ones are repeated up to the padded size. */
function shrunkLevels(levels: Uint8Array, { width, height }: Size, side: number, padded: Size): Uint8Array {
  const bytes = new Uint8Array(1.5 * padded.width * padded.height).fill(128);
  for (let y = 0, at = 0; y < padded.height; y++) {
    for (let x = 0; x < padded.width; x++) {
      let sum = 0;
      for (let row = y * side; row < (y + 1) * side; row++)
        for (let column = x * side; column < (x + 1) * side; column++)
          sum += levels[Math.min(row, height - 1) * width + Math.min(column, width - 1)];
      bytes[at++] = sum / (side * side) + 0.5;
    }
  }
  return bytes;
}

/** The depth video uses all 256 levels, and x264 is told to aim for the least error in them. One of half size is enlarged as layers are. */
export function pictureAndDepth(bench: Bench, isHalved = false): StereoCoding {
  const { footage, scenes } = bench.excerpt;
  const { size } = footage;
  const side = isHalved ? 2 : 1;
  const padded = evenSize(isHalved ? halfSize(size) : size);
  const extent = { width: side * padded.width, height: side * padded.height };
  function* depthImages(): Generator<EncoderFrame, void> {
    const { den } = footage.frameRate;
    for (const [frame, levels] of bench.truth.depths.entries()) {
      const content = Frame.copyOf('yuv420p', padded, shrunkLevels(levels, size, side, padded));
      yield* lend({ content, pts: frame * den, duration: den });
    }
  }
  async function* viewsFrom(pictures: Footage, depthVideo: Footage): AsyncGenerator<Timed<Views>, void> {
    const maps: Uint8Array[] = [];
    for await (const { content } of depthVideo.frames()) maps.push(lumaOfFrame(content).data);
    const whole = createDepthMap(size);
    let frame = 0;
    for await (const timed of pictures.frames()) {
      const small = { ...padded, data: new Uint16Array(maps[frame]).map((level) => level * (NEAREST / 255)) };
      const { data } = planeOfMap(drawEnlarged(small, whole, extent));
      const content = using(Frame.copyOf('grayf32le', size, data), (depth) =>
        Views.of(timed.content.window(wholeBox(size)), scenes[frame++], { effort: COMPARED_EFFORT }, depth),
      );
      yield* lend({ ...timed, content });
    }
  }
  const pictureAt = plainVideo(bench, 'picture', footage, () => footage.frames());
  const depthAt = plainVideo(bench, `depth by ${side}`, footage, depthImages, ['psy=0', 'aq-strength=0']);
  const depthCrf = (crf: number, split: number): number => Math.min(51, crf + split);
  return {
    ...(isHalved
      ? { method: '2D plus half-size depth' }
      : { method: '2D plus depth', usualMethod: '2D plus depth at one CRF' }),
    splits: [-12, -8, -4, 0, 4, 8, 12, 16],
    describe: (crf, split) => `CRF ${crf}, depth ${depthCrf(crf, split)}`,
    async code(crf, split) {
      const picture = await pictureAt(crf);
      const depth = await depthAt(depthCrf(crf, split));
      const eyes = eyesOf(viewsFrom(picture.video, depth.video));
      return { bytes: picture.bytes + depth.bytes, depthBytes: depth.bytes, eyes };
    },
  };
}

export function sideBySide(bench: Bench): StereoCoding {
  const { footage } = bench.excerpt;
  const { width, height } = footage.size;
  function* both(): Generator<Picture, void> {
    for (const eyes of bench.truth.eyes) {
      const picture = createPicture({ width: 2 * width, height });
      eyes.forEach((eye, at) => pastePicture(picture, eye, at * width, 0));
      yield picture;
    }
  }
  async function* eyesIn(video: Footage): AsyncGenerator<Eyes, void> {
    const eyeAt = (picture: Picture, left: number): Picture =>
      cropPicture(picture, { left, top: 0, width, height });
    for await (const { content } of picturesOf(video)) yield [eyeAt(content, 0), eyeAt(content, width)];
  }
  const videoAt = plainVideo(bench, 'sbs', footage, () => footageOf(footage, [...both()]).frames());
  return {
    method: 'Side by side',
    splits: [0],
    describe: (crf) => `CRF ${crf}`,
    async code(crf) {
      const { bytes, video } = await videoAt(crf);
      return { bytes, eyes: eyesIn(video) };
    },
  };
}

/** The eyes as alternate frames, so that each is predicted from the other as well as from its own past. */
export function interleaved(bench: Bench): StereoCoding {
  const { size } = bench.excerpt.footage;
  const frames = footageOf(bench.excerpt.footage, bench.truth.eyes.flat(), 2);
  const blocks = Math.ceil(size.width / MACROBLOCK) * Math.ceil(size.height / MACROBLOCK);
  async function* images(coarser: number): AsyncGenerator<EncoderFrame, void> {
    let frame = 0;
    for await (const timed of frames.frames()) {
      const quantizerOffsets = new Int8Array(blocks).fill(frame++ % 2 ? coarser : 0);
      yield { ...timed, quantizerOffsets };
    }
  }
  async function* eyesIn(video: Footage): AsyncGenerator<Eyes, void> {
    const eyes: Picture[] = [];
    for await (const { content } of picturesOf(video))
      if (eyes.push(cropPicture(content, wholeBox(size))) === 2) yield eyes.splice(0) as unknown as Eyes;
  }
  return {
    method: 'Interleaved (MVC stand-in)',
    splits: [0, 2, 4, 6],
    describe: (crf, split) => `CRF ${crf}, right eye ${crf + split}`,
    async code(crf, split) {
      // Twice the usual references, as there are two eyes' worth of past.
      const videoAt = plainVideo(bench, 'interleaved', frames, () => images(split), [
        'frame-packing=5',
        'ref=6',
      ]);
      const { bytes, video } = await videoAt(crf);
      return { bytes, eyes: eyesIn(video) };
    },
  };
}
