import { basename } from 'node:path';
import { sceneOfCues } from '../codec/cues/frame-cues';
import {
  cuesForPacket,
  flatGopWarning,
  readGop,
  sizeInCues,
  type GopReading,
} from '../codec/cues/gop-reader';
import { InputError } from '../errors';
import { Canvases } from '../image/canvases';
import { isSameSize, wholeBox, type Size } from '../image/geometry';
import { cropPicture } from '../image/picture';
import { statInput } from '../media/node/folders';
import type { Footage } from '../media/node/footage';
import { GopPictures } from '../media/node/gop-pictures';
import { isPhoto } from '../media/node/picture-files';
import { openVideo } from '../media/node/video-footage';
import type { Source } from './source';
import { readStoredGops, type StoredGop } from './stream-gops';

function withoutPadding(footage: Footage, size: Size): Footage {
  if (isSameSize(size, footage.size)) return footage;
  return {
    ...footage,
    size,
    async *pictures(from) {
      for await (const frame of footage.pictures(from))
        yield { ...frame, content: cropPicture(frame.content, wholeBox(size)) };
    },
  };
}

/** A cue stream as a source. `close` must be called once it has been used. */
export async function openStreamSource(path: string): Promise<Source> {
  if ((await statInput(path)).isDirectory() || (await isPhoto(path))) {
    throw new InputError(
      `${basename(path)} is not a video, so it has no depth cues. Use convert to make stereo from pictures.`,
    );
  }
  const video = await openVideo(path);
  const size = await sizeInCues(readStoredGops(path), video.size, basename(path));
  let gops = readStoredGops(path, { keepsPackets: true });
  const notices: string[] = [];
  let last = { frame: -1, timestamp: -Infinity };
  const canvases = new Canvases();
  let pictures: GopPictures | undefined;
  let current: { gop: StoredGop; reading: GopReading; isReported?: boolean } | undefined;

  async function advanceTo(frame: number, timestamp: number): Promise<void> {
    if (frame !== last.frame + 1 && timestamp !== last.timestamp) {
      await gops.return();
      [gops, current] = [
        readStoredGops(path, { keepsPackets: true, from: video.index.gopAt(timestamp) }),
        undefined,
      ];
    }
    last = { frame, timestamp };
    while (!current || current.gop.timestamps.every((known) => known < timestamp)) {
      const { value: gop } = await gops.next();
      if (!gop) return;
      pictures?.close();
      const reading = readGop(gop.payload, video.size, (packetFrames) => {
        pictures = new GopPictures({ ...gop, packetFrames });
        return pictures.lumaAt;
      });
      current = { gop, reading };
    }
  }

  return {
    footage: withoutPadding(video, size),
    inputs: [path],
    takeNotices: () => notices.splice(0),
    async sceneAt(frame, pts) {
      await advanceTo(frame, video.firstPts + pts);
      const { cues, fault } = await cuesForPacket(
        current?.reading,
        current?.gop.timestamps.indexOf(video.firstPts + pts) ?? -1,
      );
      if (fault && current && !current.isReported) {
        current.isReported = true;
        notices.push(flatGopWarning(current.gop.firstFrame, fault));
      }
      return sceneOfCues(cues, size, canvases);
    },
    async close() {
      pictures?.close();
      await gops.return();
    },
  };
}
