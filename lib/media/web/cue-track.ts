import { readGop, sizeInCues, type FrameReading } from '../../codec/cues/gop-reader';
import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import type { Size } from '../../image/geometry';
import type { CueDecoder, FoundLuma } from './cue-decoder';
import { descriptionOf, type VideoIndex } from './video-index';
import { WebVideo } from './web-video';

async function payloadAt(index: VideoIndex, position: number): Promise<Uint8Array | undefined> {
  return extractCues(await index.read(position), framingOf(descriptionOf(index.config))).payload;
}

async function* gopsOf(index: VideoIndex): AsyncGenerator<{ payload?: Uint8Array }, void> {
  for (const gopStart of new Set(index.isH264 ? index.packets.map((packet) => packet.gopStart) : []))
    yield { payload: await payloadAt(index, gopStart) };
}

type RemoteCueDecoder = Pick<CueDecoder, 'decode'>;

/** The cues of a file, and its pictures, which some cues need. Calls must not overlap. */
export class CueTrack {
  private gopStart?: number;
  private readsPicture = false;
  private current?: { frame: number; found: FrameReading };
  private next?: { frame: number; found: Promise<FrameReading> };

  private constructor(
    private readonly index: VideoIndex,
    /** The footage's size before padding. */
    readonly size: Size,
    readonly video: WebVideo,
    private readonly decoder: RemoteCueDecoder,
  ) {}

  /** `openDecoder` may put the decoder on another thread. */
  static async open(
    index: VideoIndex,
    name: string,
    openDecoder: (...parts: ConstructorParameters<typeof CueDecoder>) => Promise<RemoteCueDecoder>,
  ): Promise<CueTrack> {
    const size = await sizeInCues(gopsOf(index), index, name);
    const decoder = await openDecoder({ width: index.width, height: index.height }, (...place) =>
      track.lumaAt(...place),
    );
    const track: CueTrack = new CueTrack(index, size, await WebVideo.open(index, size), decoder);
    return track;
  }

  async cuesAt(frame: number): Promise<FrameReading> {
    if (this.current?.frame === frame) return this.current.found;
    const { next } = this;
    const early = await this.next?.found.catch(() => undefined);
    this.next = undefined;
    const found = early && next?.frame === frame ? early : await (await this.ask(frame)).found;
    this.current = { frame, found };
    return found;
  }

  /** Sets the decoder to work on the frame after the last one asked for. It then needs nothing more from this thread. */
  async prepareNext(): Promise<void> {
    const frame = (this.current?.frame ?? Infinity) + 1;
    if (!this.next && frame < this.index.positions.length) this.next = await this.ask(frame);
    this.next?.found.catch(() => undefined);
  }

  private async ask(frame: number): Promise<{ frame: number; found: Promise<FrameReading> }> {
    const { index, current } = this;
    const position = index.positions[frame];
    const { gopStart } = index.packets[position];
    const isNewGop = gopStart !== this.gopStart;
    const gop = isNewGop ? { payload: await payloadAt(index, gopStart) } : undefined;
    if (gop) this.readsPicture = readGop(gop.payload, index).cues?.method.readsPicture === true;
    const isNext = current?.frame === frame - 1;
    const luma = isNext && this.readsPicture ? await this.lumaAt(position, gopStart) : undefined;
    this.gopStart = gopStart;
    const found = this.decoder.decode({ position, gopStart, gop, luma }).catch((error: unknown) => {
      this.gopStart = undefined;
      throw error;
    });
    return { frame, found };
  }

  private async lumaAt(position: number, gopStart: number): Promise<FoundLuma> {
    if (this.index.packets.at(position)?.gopStart !== gopStart) return 'missing';
    return (await this.video.lumaAt(position)) ?? 'withheld';
  }
}
