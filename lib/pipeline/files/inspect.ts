import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { flatGopWarning, readGop } from '../../codec/cues/gop-reader';
import type { StereoSettings } from '../../depth/scene';
import type { Size } from '../../image/geometry';
import { Demuxer } from '../../media/node/demuxer';
import { listPictures } from '../../media/node/folders';
import { openFootage } from '../../media/node/open-footage';
import { isPhoto } from '../../media/node/picture-files';
import type { ByteShares } from '../../project/api';
import { CONTOUR_EXTENSION, readContourFile } from './contour-files';
import { DEPTH_EXTENSION, readDepthFile } from './depth-files';
import { DEFAULT_FRAMES_PER_SECOND } from '../../settings/export-options';
import { readStoredGops } from '../sources/stream-gops';

interface RegionReport {
  readonly label: number;
  readonly models: string[];
  /** How many frames it appears in. */
  frames: number;
}

export interface Inspection extends Size {
  readonly kind: 'cue stream' | 'contours' | 'depth' | 'video' | 'picture' | 'frames';
  readonly frames: number;
  /** Of a depth file's levels. */
  readonly bits?: number;
  readonly framesPerSecond?: number;
  readonly soundTracks: number;
  readonly cueVersion?: number;
  readonly gops?: number;
  readonly methods: string[];
  readonly background: string[];
  readonly regions: RegionReport[];
  /** The first settings with the parallax that most frames have. */
  readonly stereo?: StereoSettings;
  readonly bytes: ByteShares;
  readonly warnings: string[];
}

function addOnce(list: string[], entry: string): void {
  if (!list.includes(entry)) list.push(entry);
}

async function measureSound(path: string): Promise<{ tracks: number; bytes: number }> {
  const demuxer = await Demuxer.open(path);
  try {
    let bytes = 0;
    for await (const packet of demuxer.packets(demuxer.sounds())) bytes += packet.size;
    return { tracks: demuxer.sounds().length, bytes };
  } finally {
    await demuxer.close();
  }
}

async function addCues(path: string, plain: Inspection): Promise<Inspection> {
  const { bytes, methods, background, regions, warnings } = plain;
  let gops: number = 0;
  let cueVersion: number | undefined;
  let first: Partial<Inspection> | undefined = undefined;
  // By parallax. The first frame's says little, as a film often fades in.
  const settings = new Map<number, { stereo: StereoSettings; frames: number }>();
  for await (const gop of readStoredGops(path)) {
    gops++;
    bytes.picture += gop.pictureBytes;
    bytes.cues += gop.cueBytes;
    const { cues, fault } = readGop(gop.payload, plain);
    if (!cues) {
      warnings.push(flatGopWarning(gop.firstFrame, fault));
      continue;
    }
    first ??= cues.size;
    cueVersion = Math.max(cueVersion ?? 0, cues.version);
    bytes.outlines += cues.outlineBytes;
    bytes.depth += cues.maps?.bytes.length ?? 0;
    addOnce(methods, cues.method.name);
    for (const frame of cues.plans) {
      addOnce(background, frame.background.model);
      const seen = settings.get(frame.stereo.parallax) ?? { stereo: frame.stereo, frames: 0 };
      settings.set(frame.stereo.parallax, { ...seen, frames: seen.frames + 1 });
      for (const { label, depth } of frame.regions) {
        const region =
          regions.find((known) => known.label === label) ??
          regions[regions.push({ label, models: [], frames: 0 }) - 1];
        addOnce(region.models, depth.model);
        region.frames++;
      }
    }
  }
  bytes.container = bytes.total - bytes.picture - bytes.sound - bytes.cues;
  regions.sort((a, b) => a.label - b.label);
  const stereo = [...settings.values()].sort((a, b) => b.frames - a.frames).at(0)?.stereo;
  return bytes.cues > 0
    ? { ...plain, ...first, stereo, kind: 'cue stream', cueVersion, gops }
    : { ...plain, gops, warnings: [] };
}

/** A file that holds nothing but coded outlines or depth. */
async function inspectOwn(
  path: string,
  known: Pick<Inspection, 'kind' | 'width' | 'height' | 'frames' | 'methods' | 'bits'>,
  coded: { outlines: number; depth: number },
): Promise<Inspection> {
  const total = (await stat(path)).size;
  const cues = coded.outlines + coded.depth;
  const bytes = { total, picture: 0, sound: 0, cues, ...coded, container: total - cues };
  return { ...known, soundTracks: 0, background: [], regions: [], bytes, warnings: [] };
}

async function inspectContours(path: string): Promise<Inspection> {
  const { size, frameCount, method, outlineBytes } = await readContourFile(path);
  return inspectOwn(
    path,
    { kind: 'contours', ...size, frames: frameCount, methods: [method.name] },
    { outlines: outlineBytes, depth: 0 },
  );
}

async function inspectDepth(path: string): Promise<Inspection> {
  const { format, frameCount, methods, depthBytes } = await readDepthFile(path);
  return inspectOwn(
    path,
    { kind: 'depth', ...format, frames: frameCount, methods: [...methods] },
    { outlines: 0, depth: depthBytes },
  );
}

/** What a file or a folder of frames holds, and where its bytes went. */
export async function inspect(path: string): Promise<Inspection> {
  if (extname(path).toLowerCase() === CONTOUR_EXTENSION) return inspectContours(path);
  if (extname(path).toLowerCase() === DEPTH_EXTENSION) return inspectDepth(path);
  const { size, frameCount, frameRate } = await openFootage(path, DEFAULT_FRAMES_PER_SECOND);
  const files = await listPictures(path);
  const isFolder = files !== undefined;
  let total = 0;
  for (const file of files ?? [path]) total += (await stat(file)).size;
  const bytes = { total, picture: 0, sound: 0, cues: 0, outlines: 0, depth: 0, container: 0 };
  const common = {
    ...size,
    frames: frameCount,
    soundTracks: 0,
    methods: [],
    background: [],
    regions: [],
    warnings: [],
  };
  if (isFolder || (await isPhoto(path)))
    return { kind: isFolder ? 'frames' : 'picture', ...common, bytes: { ...bytes, picture: total } };

  const sound = await measureSound(path);
  const framesPerSecond = frameRate.num / frameRate.den;
  return addCues(path, {
    kind: 'video',
    ...common,
    framesPerSecond,
    soundTracks: sound.tracks,
    bytes: { ...bytes, sound: sound.bytes },
  });
}
