import { basename } from 'node:path';
import { sceneOfCues } from '../codec/cues/frame-cues';
import {
  cuesForPacket,
  flatGopWarning,
  noCuesError,
  readGop,
  type GopReading,
} from '../codec/cues/gop-reader';
import { InputError } from '../errors';
import { Canvases } from '../image/canvases';
import { isSameSize, wholeBox, type Size } from '../image/geometry';
import { cropPicture } from '../image/picture';
import { statInput } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { isPhoto } from '../media/node/picture-files';
import { openVideo } from '../media/node/video-footage';
import type { Source } from './source';
import { readStoredGops, type StoredGop } from './stream-gops';

/** The footage's size before padding, from the first cues that can be read. */
async function sizeInCues(path: string, pictureSize: Size): Promise<Size> {
  let hasCues = false;
  for await (const { payload } of readStoredGops(path)) {
    hasCues ||= payload !== undefined;
    const { cues } = readGop(payload, pictureSize);
    if (cues) return cues.size;
  }
  if (!hasCues) throw noCuesError(basename(path));
  return pictureSize;
}

function withoutPadding(footage: Footage, size: Size): Footage {
  if (isSameSize(size, footage.size)) return footage;
  return {
    ...footage,
    size,
    async *pictures() {
      for await (const frame of footage.pictures())
        yield { ...frame, content: cropPicture(frame.content, wholeBox(size)) };
    },
  };
}

/** A cue stream as a source. `close` must be called once it has been used. */
export async function openStreamSource(path: string, onNotice?: (message: string) => void): Promise<Source> {
  if ((await statInput(path)).isDirectory() || (await isPhoto(path))) {
    throw new InputError(
      `${basename(path)} is not a video, so it has no depth cues. Use convert to make stereo from pictures.`,
    );
  }
  const video = await openVideo(path);
  const size = await sizeInCues(path, video.size);
  const gops = readStoredGops(path);
  const canvases = new Canvases();
  let current: { gop: StoredGop; reading: GopReading; isReported?: boolean } | undefined;

  async function advanceTo(timestamp: number): Promise<void> {
    while (!current || current.gop.timestamps.every((known) => known < timestamp)) {
      const { value: gop } = await gops.next();
      if (!gop) return;
      current = { gop, reading: readGop(gop.payload, video.size) };
    }
  }

  return {
    footage: withoutPadding(video, size),
    inputs: [path],
    async sceneAt(_frame, pts) {
      await advanceTo(video.firstPts + pts);
      const { cues, fault } = cuesForPacket(
        current?.reading,
        current?.gop.timestamps.indexOf(video.firstPts + pts) ?? -1,
      );
      if (fault && current && !current.isReported) {
        current.isReported = true;
        onNotice?.(flatGopWarning(current.gop.firstFrame, fault));
      }
      return sceneOfCues(cues, size, canvases);
    },
    close: async () => void (await gops.return()),
  };
}
