import type { FrameCues } from '../../codec/cues/frame-cues';
import {
  cuesForPacket,
  flatGopWarning,
  noCuesError,
  readGop,
  type GopReading,
} from '../../codec/cues/gop-reader';
import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import type { Size } from '../../image/geometry';
import { descriptionOf, type VideoIndex } from './video-index';

async function payloadAt(index: VideoIndex, position: number): Promise<Uint8Array | undefined> {
  return extractCues(await index.read(position), framingOf(descriptionOf(index.config))).payload;
}

/** The cues of a file, read a GOP at a time. */
export class CueTrack {
  private current?: { gopStart: number; reading: GopReading };

  private constructor(
    private readonly index: VideoIndex,
    /** The footage's size before padding. */
    readonly size: Size,
  ) {}

  static async open(index: VideoIndex, name: string): Promise<CueTrack> {
    let hasCues = false;
    for (const gopStart of new Set(index.isH264 ? index.packets.map((packet) => packet.gopStart) : [])) {
      const payload = await payloadAt(index, gopStart);
      hasCues ||= payload !== undefined;
      const { cues } = readGop(payload, index);
      if (cues) return new CueTrack(index, cues.size);
    }
    if (!hasCues) throw noCuesError(name);
    return new CueTrack(index, { width: index.width, height: index.height });
  }

  async cuesAt(frame: number): Promise<{ cues: FrameCues; warning?: string }> {
    const position = this.index.positions[frame];
    const { gopStart } = this.index.packets[position];
    if (this.current?.gopStart !== gopStart)
      this.current = { gopStart, reading: readGop(await payloadAt(this.index, gopStart), this.index) };
    const { cues, fault } = cuesForPacket(this.current.reading, position - gopStart);
    return { cues, warning: fault && flatGopWarning(Math.max(0, this.index.packets[gopStart].frame), fault) };
  }
}
