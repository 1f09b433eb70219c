import { basename } from 'node:path';
import { sceneOfCues } from '../../codec/cues/frame-cues';
import {
  cuesForPacket,
  flatGopWarning,
  readGop,
  sizeInCues,
  type GopReading,
} from '../../codec/cues/gop-reader';
import { InputError } from '../../errors';
import { BufferPool } from '../../image/buffer-pool';
import { wholeBox, type Size } from '../../image/geometry';
import type { FrameSource } from '../../media/frame-source';
import { inPixelFormat } from '../../media/node/av-frames';
import { statInput } from '../../media/node/folders';
import type { Footage } from '../../media/node/footage';
import { decodedLumaAt, gopFrames } from '../../media/node/gop-pictures';
import { isPhoto } from '../../media/node/picture-files';
import { openVideo } from '../../media/node/video-footage';
import type { Source } from './source';
import { readStoredGops, type StoredGop } from './stream-gops';

/** Its frames are just those that the player gets, without any padding. */
function asPlayed(footage: Footage, size: Size): Footage {
  return {
    ...footage,
    size,
    async *frames(from) {
      for await (const timed of inPixelFormat(footage.frames(from)))
        yield { ...timed, content: timed.content.window(wholeBox(size)) };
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
  const buffers = new BufferPool();
  let pictures: FrameSource | undefined;
  let current: { gop: StoredGop; reading: GopReading; isReported?: boolean } | undefined;

  async function advanceTo(frame: number, timestamp: number): Promise<void> {
    if (frame !== last.frame + 1 && timestamp !== last.timestamp) {
      await gops.return();
      gops = readStoredGops(path, { keepsPackets: true, from: video.index.gopAt(timestamp) });
      current = undefined;
    }
    last = { frame, timestamp };
    while (!current || current.gop.timestamps.every((known) => known < timestamp)) {
      const { value: gop } = await gops.next();
      if (!gop) return;
      await pictures?.close();
      const reading = readGop(gop.payload, video.size, (packetFrames) => {
        const frames = (pictures = gopFrames({ ...gop, packetFrames }));
        return (at) => decodedLumaAt(frames, at);
      });
      current = { gop, reading };
    }
  }

  return {
    footage: asPlayed(video, size),
    inputs: [path],
    takeNotices: () => notices.splice(0),
    async sceneAt(frame, { content, pts }) {
      await advanceTo(frame, video.firstPts + pts);
      const position = current?.gop.timestamps.indexOf(video.firstPts + pts) ?? -1;
      const frameOfGop = current?.reading.cues?.packetFrames[position];
      if (video.isAsCoded && frameOfGop !== undefined) pictures?.offer(frameOfGop, content);
      const { cues, fault } = await cuesForPacket(current?.reading, position);
      if (fault && current && !current.isReported) {
        current.isReported = true;
        notices.push(flatGopWarning(current.gop.firstFrame, fault));
      }
      return sceneOfCues(cues, size, buffers);
    },
    async close() {
      await pictures?.close();
      await gops.return();
    },
  };
}
