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
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { createPicture } from '../../image/picture';
import { planarLayouts, yuvToPicture } from '../../image/yuv';
import { statInput } from '../../media/node/folders';
import type { Footage, YuvImage } from '../../media/node/footage';
import { GopPictures } from '../../media/node/gop-pictures';
import { isPhoto } from '../../media/node/picture-files';
import { openVideo } from '../../media/node/video-footage';
import { readAhead } from './read-ahead';
import type { Source } from './source';
import { readStoredGops, type StoredGop } from './stream-gops';

const KEPT_LUMAS = 6;

/** Its pictures are just those that the player gets, without any padding. */
function asPlayed(footage: Footage, size: Size, onImage: (image: YuvImage, pts: number) => void): Footage {
  return {
    ...footage,
    size,
    async *pictures(from, kept) {
      const buffers = new BufferPool();
      let count = 0;
      for await (const { content, ...time } of readAhead(footage.yuvImages(from), () => 3)) {
        onImage(content, time.pts);
        yield {
          ...time,
          content: yuvToPicture(
            content.bytes,
            kept ? buffers.picture(String(count++ % kept), size) : createPicture(size),
            planarLayouts(content.width, content.height),
          ),
        };
      }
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
  let pictures: GopPictures | undefined;
  let current: { gop: StoredGop; reading: GopReading; isReported?: boolean } | undefined;

  /** By timestamp. With those of the latest pictures at hand, cues seldom need theirs decoded a second time. */
  const lumas = new Map<number, Luma>();

  function keepLuma({ width, height, bytes }: YuvImage, pts: number): void {
    if (video.isAsCoded) lumas.set(video.firstPts + pts, { width, height, stride: width, data: bytes });
    for (const oldest of lumas.keys()) if (lumas.size > KEPT_LUMAS) lumas.delete(oldest);
  }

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
      pictures?.close();
      const reading = readGop(gop.payload, video.size, (packetFrames) => {
        pictures = new GopPictures({ ...gop, packetFrames });
        const { lumaAt } = pictures;
        return (at) => lumas.get(gop.timestamps[packetFrames.indexOf(at)]) ?? lumaAt(at);
      });
      current = { gop, reading };
    }
  }

  return {
    footage: asPlayed(video, size, keepLuma),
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
      return sceneOfCues(cues, size, buffers);
    },
    async close() {
      pictures?.close();
      await gops.return();
    },
  };
}
