import { snapToGrid } from '../depth/params';
import { stereoParams } from '../depth/scene';
import { InputError } from '../errors';
import { writeMovie } from '../media/node/movie-writer';
import { refuseToOverwrite, writeWholeFile } from '../media/node/whole-output';
import { CueWriter } from './cue-writer';
import { encodingFor } from './encoding';
import { exportLayout } from './export-layout';
import { CUE_FORMAT, type ExportOptions } from './export-options';
import { outputFor } from './output';
import { withRange } from './range';
import { watched, type Source, type Watch } from './source';

function withStereo(source: Source, options: ExportOptions): Source {
  const overrides = Object.fromEntries(
    Object.entries(stereoParams).flatMap(([name, param]) => {
      const value = options[name as keyof typeof stereoParams];
      return value === undefined ? [] : [[name, snapToGrid(param, value)] as const];
    }),
  );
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
  if (options.codec !== 'h264' || options.chroma !== '420')
    throw new InputError(
      'A cue stream is always H.264 in 4:2:0, so that it plays anywhere. Choose a format such as sbs.',
    );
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
