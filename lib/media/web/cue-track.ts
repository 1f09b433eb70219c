import type { FrameCues } from '../../codec/cues/frame-cues';
import {
  cuesForPacket,
  flatGopWarning,
  readGop,
  sizeInCues,
  type GopReading,
} from '../../codec/cues/gop-reader';
import { framingOf } from '../../codec/cues/nal';
import type { PictureFinder } from '../../codec/cues/payload';
import { PictureError } from '../../codec/cues/picture-check';
import { extractCues } from '../../codec/cues/sei';
import type { Size } from '../../image/geometry';
import { FrameReader } from './frame-reader';
import { descriptionOf, type VideoIndex } from './video-index';

async function payloadAt(index: VideoIndex, position: number): Promise<Uint8Array | undefined> {
  return extractCues(await index.read(position), framingOf(descriptionOf(index.config))).payload;
}

async function* gopsOf(index: VideoIndex): AsyncGenerator<{ payload?: Uint8Array }, void> {
  for (const gopStart of new Set(index.isH264 ? index.packets.map((packet) => packet.gopStart) : []))
    yield { payload: await payloadAt(index, gopStart) };
}

/** The cues of a file, read a GOP at a time, and the reader of its pictures, which some cues need. */
export class CueTrack {
  private current?: { gopStart: number; reading: GopReading };

  private constructor(
    private readonly index: VideoIndex,
    /** The footage's size before padding. */
    readonly size: Size,
    readonly reader: FrameReader,
  ) {}

  static async open(index: VideoIndex, name: string): Promise<CueTrack> {
    const size = await sizeInCues(gopsOf(index), index, name);
    return new CueTrack(index, size, await FrameReader.open(index, size));
  }

  async cuesAt(frame: number): Promise<{ cues: FrameCues; warning?: string }> {
    const { index } = this;
    const position = index.positions[frame];
    const { gopStart } = index.packets[position];
    if (this.current?.gopStart !== gopStart) {
      const payload = await payloadAt(index, gopStart);
      this.current = { gopStart, reading: readGop(payload, index, this.picturesFrom(gopStart)) };
    }
    const { cues, fault } = await cuesForPacket(this.current.reading, position - gopStart);
    return { cues, warning: fault && flatGopWarning(Math.max(0, index.packets[gopStart].frame), fault) };
  }

  private picturesFrom(gopStart: number): PictureFinder {
    return (packetFrames) => async (frame) => {
      const position = gopStart + packetFrames.indexOf(frame);
      if (this.index.packets.at(position)?.gopStart !== gopStart) return undefined;
      const luma = await this.reader.lumaAt(position);
      if (luma) return luma;
      throw new PictureError(
        'its outlines need the exact decoded picture, which this browser keeps back. Use Chrome or Edge, or export with outlines coded for any browser (--contours shape)',
      );
    };
  }
}
