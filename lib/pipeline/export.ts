import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { snapToGrid } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { InputError } from '../errors';
import { clamp } from '../image/geometry';
import { MAX_GOP_FRAMES } from '../limits';
import type { Footage } from '../media/node/footage';
import type { H264Settings } from '../media/node/h264-encoder';
import { writeMovie } from '../media/node/movie-writer';
import { encodePicture } from '../media/node/picture-files';
import { toYuvImages } from '../media/node/picture-footage';
import {
  frameFileName,
  refuseToOverwrite,
  writeWholeFile,
  writeWholeFrames,
} from '../media/node/whole-output';
import { writeZip } from '../media/node/zip';
import { layoutOf } from '../stereo/layouts';
import { CueWriter } from './cue-writer';
import { CUE_FORMAT, type ExportOptions } from './export-options';
import { outputFor } from './output';
import { withRange } from './range';
import { renderLayout } from './render';
import { watched, type Source, type Watch } from './source';

/** A seek decodes up to a GOP of pictures, and damage flattens one. */
export const GOP_SECONDS = 2;

function encodingFor({ frameRate, timeBase }: Footage, { crf, preset }: ExportOptions): H264Settings {
  const gopFrames = clamp(Math.round((GOP_SECONDS * frameRate.num) / frameRate.den), 12, MAX_GOP_FRAMES);
  return { crf, preset, frameRate, timeBase, gopFrames };
}

function withStereo(source: Source, { parallax, convergence }: ExportOptions): Source {
  const overrides = {
    ...(parallax !== undefined && { parallax: snapToGrid(stereoParams.parallax, parallax) }),
    ...(convergence !== undefined && { convergence: snapToGrid(stereoParams.convergence, convergence) }),
  };
  return {
    ...source,
    async sceneAt(frame, pts) {
      const scene = await source.sceneAt(frame, pts);
      return { ...scene, stereo: { ...scene.stereo, ...overrides } };
    },
  };
}

async function exportCueStream(
  source: Source,
  path: string,
  options: ExportOptions,
  watch: Watch,
): Promise<void> {
  const output = outputFor(path);
  if (output.kind !== 'movie') {
    throw new InputError(
      `A cue stream is a video, so it cannot go in ${path}. End the name with .mp4, or choose a format such as anaglyph or sbs.`,
    );
  }
  const { footage } = source;
  const encoding = encodingFor(footage, options);
  const cues = new CueWriter(source, options, encoding);
  await writeWholeFile(path, (scratch) =>
    writeMovie(scratch, {
      container: output.container,
      images: cues.noteCues(watched(footage.yuvImages(), footage.frameCount, watch)),
      rewrite: (packets) => cues.addCues(packets),
      encoding,
      sound: footage.sound,
    }),
  );
}

async function exportLayout(
  source: Source,
  path: string,
  options: ExportOptions,
  watch: Watch,
): Promise<void> {
  const { footage } = source;
  const layout = layoutOf(options.format);
  const output = outputFor(path);
  const isLossy = output.kind === 'movie' || (output.kind === 'still' && output.format !== 'png');
  if (layout.isExact && isLossy) {
    throw new InputError(
      `The ${layout.id} format must stay exact, which ${path} would not. End the name with / for PNG frames.`,
    );
  }
  if (output.kind === 'still' && footage.frameCount > 1) {
    throw new InputError(
      `${footage.name} has ${footage.frameCount} frames, but ${path} holds one. End the name with .mp4, or with / for a folder of frames.`,
    );
  }
  const pictures = watched(renderLayout(source, layout), footage.frameCount, watch);
  async function* frameFiles(): AsyncGenerator<[name: string, bytes: Uint8Array], void> {
    let frame = 0;
    for await (const { content } of pictures) {
      yield [
        frameFileName(frame++),
        await encodePicture(content, output.kind === 'still' ? output.format : 'png', layout.storedAs),
      ];
    }
  }
  if (output.kind === 'frames') {
    return writeWholeFrames(path, async (scratch) => {
      for await (const [name, bytes] of frameFiles()) await writeFile(join(scratch, name), bytes);
    });
  }
  return writeWholeFile(path, async (scratch) => {
    if (output.kind === 'zip') return writeZip(scratch, frameFiles());
    if (output.kind === 'movie') {
      return writeMovie(scratch, {
        container: output.container,
        images: toYuvImages(pictures),
        encoding: encodingFor(footage, options),
        sound: footage.sound,
      });
    }
    for await (const [, bytes] of frameFiles()) await writeFile(scratch, bytes);
  });
}

/** Writes a source as a cue stream or in a layout. Nothing is left at `path` unless it is whole. */
export async function exportSource(
  source: Source,
  path: string,
  options: ExportOptions,
  watch: Watch = {},
): Promise<void> {
  await refuseToOverwrite(path, source.inputs);
  for (const notice of source.footage.notices) watch.onNotice?.(notice);
  const write = options.format === CUE_FORMAT ? exportCueStream : exportLayout;
  await write(withStereo(withRange(source, options), options), path, options, watch);
}
