import { writeFile } from 'node:fs/promises';
import { basename, extname, join } from 'node:path';
import { InputError } from '../../errors';
import { pictureOfFrame } from '../../image/convert';
import type { Frame } from '../../image/frame';
import { codecExtensions } from '../../codec/video-names';
import type { Footage, Timed } from '../../media/node/footage';
import type { Container } from '../../media/node/containers';
import {
  encodeDeepPicture,
  encodeDepthPicture,
  encodePicture,
  type PictureFormat,
} from '../../media/node/picture-files';
import { openCaptions } from '../../media/node/captions';
import { encodeExr } from '../../media/node/exr/writer';
import { referenceWhiteOf, type HdrTags } from '../../media/node/hdr';
import { encodeMultiview } from '../../media/node/multiview-encoder';
import { encodeSpatialPhoto } from '../../media/node/spatial-photo';
import { inPixelFormat } from '../../media/node/av-frames';
import { videoCodecs } from '../../media/node/video-codecs';
import { encodeImages } from '../../media/node/video-encoder';
import { refuseToOverwriteFrames, writeWholeFile, writeWholeFrames } from '../../media/node/whole-output';
import { writeZip } from '../../media/node/zip';
import { phaseAt, type Layout } from '../../stereo/layout';
import { layoutOf } from '../../stereo/layouts';
import { SPATIAL } from '../../stereo/layouts/packed';
import { quiltOf } from '../../stereo/layouts/quilt';
import { SMOOTH_WIGGLE, smoothWiggleOf } from '../../stereo/layouts/smooth-wiggle';
import type { Crop, Views } from '../../stereo/views';
import { effortFor, encodingFor } from './encoding';
import type { ExportOptions } from '../../settings/export-options';
import { outputFor, type Output } from './output';
import { renderViews } from '../sources/render';
import type { Source } from '../sources/source';
import { checked, imagesAhead, writeJoinedMovie, type Delivery } from './delivery';
import { subtitleParallax, type Direction } from './direction';
import { frameNamesFor } from './frame-names';
import type { Packet } from './segments';
import { checkWiggle, wiggleDelivery } from './wiggle-delivery';

const MOST_QUILT_TILES = 20;

/** The views from one frame up to another. */
type Render = (first: number, end: number) => AsyncIterable<Timed<Views>>;

/** A stereo photo has a layout of its own, and a quilt takes its grid from its name. */
export function layoutFor({ format, wiggleSeconds }: ExportOptions, path: string): Layout {
  if (format === SMOOTH_WIGGLE) return smoothWiggleOf(wiggleSeconds);
  const output = outputFor(path);
  const layout = layoutOf(format);
  if (output.kind === 'stereo photo') {
    const isPair = layout.packing !== undefined && layout.packing !== 'anaglyph';
    if (isPair || format === 'wiggle') return layoutOf(output.layout);
    throw new InputError(
      `${path} holds two eyes, which ${format} has not. Leave out --format, or end the name with .png.`,
    );
  }
  const grid = format === 'quilt' ? /_qs(\d+)x(\d+)/.exec(basename(path))?.slice(1).map(Number) : undefined;
  if (grid?.some((tiles) => tiles < 1 || tiles > MOST_QUILT_TILES))
    throw new InputError(
      `${path} names a quilt of ${grid.join(' by ')}. Name from 1 to ${MOST_QUILT_TILES} columns and rows.`,
    );
  return grid ? quiltOf(grid[0], grid[1]) : layout;
}

function checkSpatial(path: string, output: Output, { format, codec, chroma }: ExportOptions): void {
  if (format !== SPATIAL)
    throw new InputError(
      `${path} is a spatial photo, which ${format} is not. Leave out --format, or end the name with .jpg.`,
    );
  if (output.kind === 'spatial photo') return;
  if (extname(path).toLowerCase() !== '.mov')
    throw new InputError(
      `Apple's players take spatial video only as .mov, and photos as .heic. End ${path} with one of those.`,
    );
  if (codec !== 'hevc' || chroma !== '420')
    throw new InputError('Spatial video is always HEVC in 4:2:0. Choose that codec.');
}

function checkFit(
  layout: Layout,
  footage: Footage,
  path: string,
  output: Output,
  options: ExportOptions,
): void {
  const { codec, chroma } = options;
  if (layout.id === SPATIAL || output.kind === 'spatial photo') checkSpatial(path, output, options);
  if (output.kind === 'movie' && codec === 'av1' && chroma === '444')
    throw new InputError('AV1 is written only as 4:2:0. Leave out --chroma, or choose HEVC.');
  const isLossy = output.kind === 'movie' || ('format' in output && output.format === 'jpeg');
  if ('format' in output && output.format === 'exr' && layout.id !== 'depth')
    throw new InputError(`Only depth is written as EXR. Give --format depth, or end ${path} with .png.`);
  if (layout.isExact && isLossy)
    throw new InputError(
      `The ${layout.id} format must stay exact, which ${path} would not. End the name with / for PNG frames.`,
    );
  if (['still', 'stereo photo', 'spatial photo'].includes(output.kind) && footage.frameCount > 1) {
    throw new InputError(
      `${footage.name} has ${footage.frameCount} frames, but ${path} holds one. End the name with .mp4, or with / for a folder of frames, or choose a frame with --from and --to.`,
    );
  }
  if (layout.id === 'wiggle' && output.kind !== 'stereo photo' && footage.frameCount === 1)
    throw new InputError(
      `The wiggle of a single picture needs a file that loops, which ${path} is not. End the name with .gif, or choose ${SMOOTH_WIGGLE} for a video.`,
    );
  if (output.kind === 'movie' && !codecExtensions[codec].includes(extname(path).toLowerCase()))
    throw new InputError(
      `${path} cannot hold ${videoCodecs[codec].label}. End the name with ${codecExtensions[codec].join(' or ')}.`,
    );
}

const wantsDeepDepth = ({ id }: Layout, { bits }: ExportOptions): boolean => id === 'depth' && bits === '16';

/** Layouts that are grey hold their own values, and not the footage's. */
const keepsDeepColour = ({ storedAs }: Layout, footage: Footage, { bits }: ExportOptions): boolean =>
  footage.bits > 8 && bits === '16' && !storedAs;

function sixteenBitsOf(views: Views): Frame {
  const depth = views.depth();
  const frame = views.canvas(depth, 'gray16le');
  const { data } = depth;
  const levels = frame.shorts();
  for (let pixel = 0; pixel < data.length; pixel++) levels[pixel] = data[pixel] * 0xffff + 0.5;
  return frame;
}

/** A layout's pictures, or the depth itself where the file has room for more than 8 bits of it. */
async function* imagesOf(
  frames: AsyncIterable<Timed<Views>>,
  layout: Layout,
  { timeBase }: Footage,
  isDeep: boolean,
): AsyncGenerator<Timed<Frame>, void> {
  for await (const { content, pts, duration } of frames) {
    const phases = isDeep ? [sixteenBitsOf(content)] : layout.compose(content);
    yield { content: phases[phaseAt((pts * timeBase.num) / timeBase.den, phases.length)], pts, duration };
  }
}

function movieDelivery(
  footage: Footage,
  layout: Layout,
  render: Render,
  path: string,
  container: Container,
  options: ExportOptions,
  hdr?: HdrTags,
): Delivery<Timed<Frame>> {
  const { codec, chroma, tags } = options;
  const { pixelFormats, deepFormats } = videoCodecs[codec];
  const { depth } = pixelFormats;
  const { usual, fullColour } = (keepsDeepColour(layout, footage, options) && deepFormats) || pixelFormats;
  const isDeep = wantsDeepDepth(layout, options) && depth !== 'yuv420p';
  const pixelFormat = isDeep ? depth : chroma === '444' ? fullColour : usual;
  const encoding = { ...encodingFor(footage, options), codec, pixelFormat, hdr };
  const isLayered = layout.projection === 'layers';
  const movie = {
    container,
    encoding,
    companions: footage.companions && { ...footage.companions, drawnSubtitles: options.drawSubtitles },
    packing: tags ? layout.packing : undefined,
    projection: tags || isLayered ? layout.projection : undefined,
    isSqueezed: layout.isSqueezed,
  };
  return {
    isStreamed: true,
    frames(first, end) {
      const images = imagesOf(render(first, end), layout, footage, isDeep);
      return isLayered ? images : imagesAhead(inPixelFormat(images, pixelFormat));
    },
    encode: (images) => Promise.resolve((isLayered ? encodeMultiview : encodeImages)(images, encoding)),
    write: (joined, folder, context) =>
      writeWholeFile(path, (scratch) => writeJoinedMovie(scratch, movie, joined, context), { folder }),
  };
}

/** Each packet is a picture file. */
function picturesDelivery(
  { footage, inputs }: Source,
  layout: Layout,
  render: Render,
  path: string,
  output: Output,
  options: ExportOptions,
): Delivery<Packet> {
  const format = 'format' in output ? output.format : 'png';
  const pattern = output.kind === 'frames' ? output.pattern : undefined;
  const nameOf = frameNamesFor(footage, pattern, options.keepNames);
  if (output.kind === 'frames') {
    const count = footage.frameCount + (options.keepNames ? 0 : 1);
    refuseToOverwriteFrames(
      output.folder,
      Array.from({ length: count }, (_, frame) => nameOf(frame)),
      inputs,
    );
  }

  function fileOf(frame: Frame, format: PictureFormat): Promise<Uint8Array> {
    if (frame.format === 'gray16le')
      return encodeDepthPicture({ ...footage.size, data: frame.shorts().slice() }, 16);
    if (format === 'png' && keepsDeepColour(layout, footage, options)) return encodeDeepPicture(frame);
    return encodePicture(pictureOfFrame(frame), format, layout.storedAs);
  }

  async function* filesOf(frames: AsyncIterable<Timed<Views>>): AsyncGenerator<Packet, void> {
    if (output.kind === 'stereo photo') {
      for await (const { content, ...time } of frames)
        yield {
          ...time,
          isKey: true,
          data: await output.encode(layout.compose(content).map(pictureOfFrame)),
        };
      return;
    }
    if (output.kind === 'spatial photo') {
      for await (const { content, ...time } of frames)
        yield {
          ...time,
          isKey: true,
          data: await encodeSpatialPhoto(content.eyes(), options.crf, options.preset),
        };
      return;
    }
    if (format === 'exr') {
      for await (const { content, ...time } of frames)
        yield { ...time, isKey: true, data: await encodeExr(content.depth()) };
      return;
    }
    for await (const { content, ...time } of imagesOf(
      frames,
      layout,
      footage,
      wantsDeepDepth(layout, options) && format === 'png',
    )) {
      yield { ...time, isKey: true, data: await fileOf(content, format) };
    }
  }

  return {
    isStreamed: true,
    frames: (first, end) => filesOf(render(first, end)),
    encode: (files) => Promise.resolve(files),
    async write(joined, folder, context) {
      async function* named(): AsyncGenerator<[name: string, bytes: Uint8Array], void> {
        let frame = 0;
        for await (const { data } of checked(joined.packets(), context)) yield [nameOf(frame++), data];
      }
      async function writeTo(scratch: string): Promise<void> {
        if (output.kind === 'zip') return writeZip(scratch, named());
        for await (const [name, bytes] of named())
          await writeFile(output.kind === 'frames' ? join(scratch, name) : scratch, bytes);
      }
      if (output.kind !== 'frames') return writeWholeFile(path, writeTo, { folder });
      // Other frames under the plate's names may be other parts of the same shot.
      await writeWholeFrames(output.folder, writeTo, folder, options.keepNames ? null : nameOf);
    },
  };
}

/** What is done to the views beyond their synthesis. */
interface Finish {
  readonly direction: Direction;
  readonly crop?: Crop;
  /** The same frames in HDR, which the eyes are then made from. */
  readonly hdr?: { readonly tags: HdrTags; readonly pictures: Footage };
}

async function rendererFor(
  source: Source,
  layout: Layout,
  options: ExportOptions,
  { direction, crop, hdr }: Finish,
): Promise<Render> {
  const { footage } = source;
  const { timeBase } = footage;
  const render: Render = (first, end) =>
    renderViews(source, layout, effortFor(footage, options), first, end, hdr?.pictures);
  if (!options.drawSubtitles && !crop) return render;
  const captionAt = options.drawSubtitles
    ? await openCaptions({ ...footage, size: crop ?? footage.size }, options.drawSubtitles, (start, end) =>
        subtitleParallax(direction, start, end),
      )
    : undefined;
  return async function* (first, end) {
    for await (const { content, pts, duration } of render(first, end)) {
      const caption = await captionAt?.(((pts + duration / 2) * timeBase.num) / timeBase.den);
      const dimmed = caption && hdr ? { ...caption, white: referenceWhiteOf(hdr.tags) } : caption;
      yield { content: content.with({ caption: dimmed, crop }), pts, duration };
    }
  };
}

/** For any format but the cue stream. */
export async function layoutDelivery(
  source: Source,
  path: string,
  options: ExportOptions,
  finish: Finish,
): Promise<Delivery> {
  const { footage } = source;
  const output = outputFor(path);
  const layout = layoutFor(options, path);
  if (layout.id === SMOOTH_WIGGLE) checkWiggle(footage, finish.crop ?? footage.size, path, output, options);
  checkFit(layout, footage, path, output, options);
  const render = await rendererFor(source, layout, options, finish);
  if (layout.id === SMOOTH_WIGGLE) return wiggleDelivery(render, layout, path, output, options);
  return output.kind === 'movie'
    ? movieDelivery(footage, layout, render, path, output.container, options, finish.hdr?.tags)
    : picturesDelivery(source, layout, render, path, output, options);
}
