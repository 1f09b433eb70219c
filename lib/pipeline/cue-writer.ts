import type { ContourMethod } from '../codec/contours/method';
import { cuesOfScene, type FrameCues } from '../codec/cues/frame-cues';
import { encodeGopCues } from '../codec/cues/payload';
import { insertCues } from '../codec/cues/sei';
import type { Timed, YuvImage } from '../media/node/footage';
import type { VideoPacket } from '../media/node/h264-encoder';
import { simplifyScene } from './tolerance';
import { quantizerOffsets } from './roi';
import type { Source } from './source';

/**
 * Stands on both sides of the picture encoder. It notes each frame's cues on the way in and, once a GOP
 * has come out whole, puts that GOP's cues in its first packet.
 */
export class CueWriter {
  private readonly waiting = new Map<number, FrameCues>();
  private framesWritten = 0;

  constructor(
    private readonly source: Source,
    private readonly method: ContourMethod,
    private readonly tolerance: number,
  ) {}

  /** Also tells the encoder of cuts, and of regions of interest, which are quantized `roi` steps finer. */
  async *noteCues(
    images: AsyncIterable<Timed<YuvImage>>,
    roi: number,
  ): AsyncGenerator<Timed<YuvImage>, void> {
    let frame = 0;
    for await (const image of images) {
      const scene = await this.source.sceneAt(frame++, image.pts);
      this.waiting.set(image.pts, cuesOfScene(simplifyScene(scene, this.tolerance)));
      yield {
        ...image,
        content: {
          ...image.content,
          startsShot: scene.framesIntoShot === 0,
          quantizerOffsets: quantizerOffsets(scene, roi),
        },
      };
    }
  }

  async *addCues(packets: AsyncIterable<VideoPacket>): AsyncGenerator<VideoPacket, void> {
    let gop: VideoPacket[] = [];
    for await (const packet of packets) {
      if (packet.isKey && gop.length > 0) {
        yield* this.withCues(gop);
        gop = [];
      }
      gop.push(packet);
    }
    if (gop.length > 0) yield* this.withCues(gop);
  }

  private withCues(gop: readonly VideoPacket[]): VideoPacket[] {
    const times = gop.map(({ pts }) => pts).sort((a, b) => a - b);
    const frames = times.map((pts) => {
      const cues = this.waiting.get(pts);
      if (!cues) throw new Error(`The encoder gave a picture at time ${pts} that it was never given.`);
      this.waiting.delete(pts);
      return cues;
    });
    const payload = encodeGopCues({
      size: this.source.footage.size,
      method: this.method,
      firstFrame: this.framesWritten,
      frames,
      packetFrames: gop.map(({ pts }) => times.indexOf(pts)),
    });
    this.framesWritten += gop.length;
    return [{ ...gop[0], data: insertCues(gop[0].data, payload) }, ...gop.slice(1)];
  }
}
