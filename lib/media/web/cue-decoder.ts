import { cuesForPacket, readGop, type FrameReading, type GopReading } from '../../codec/cues/gop-reader';
import { PictureWithheldError } from '../../codec/cues/picture-check';
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';

/** A packet's picture. It is missing if its GOP stops short of it, and withheld by a browser that converts it. */
export type FoundLuma = Luma | 'missing' | 'withheld';

export interface CueRequest {
  /** Of the packet and of its GOP's first, in the file. */
  readonly position: number;
  readonly gopStart: number;
  /** Given for the first request in a GOP. */
  readonly gop?: { readonly payload?: Uint8Array };
  /** The packet's own picture, which saves asking for it. */
  readonly luma?: FoundLuma;
}

/** Decodes a file's cues. All that goes in and out can be copied between threads. Calls must not overlap. */
export class CueDecoder {
  private reading?: GopReading;
  private request?: CueRequest;

  constructor(
    private readonly pictureSize: Size,
    private readonly lumaAt: (position: number, gopStart: number) => Promise<FoundLuma>,
  ) {}

  async decode(request: CueRequest): Promise<FrameReading> {
    const { position, gopStart, gop } = (this.request = request);
    if (gop)
      this.reading = readGop(
        gop.payload,
        this.pictureSize,
        (packetFrames) => (frame) => this.pictureAt(gopStart + packetFrames.indexOf(frame), gopStart),
      );
    return cuesForPacket(this.reading, position - gopStart);
  }

  private async pictureAt(position: number, gopStart: number): Promise<Luma | undefined> {
    const found =
      (position === this.request?.position && this.request.luma) || (await this.lumaAt(position, gopStart));
    if (found !== 'withheld') return found === 'missing' ? undefined : found;
    throw new PictureWithheldError(
      'its outlines need the exact decoded picture, which this browser keeps back',
    );
  }
}
