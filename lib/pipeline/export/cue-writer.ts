import { setImmediate } from 'node:timers/promises';
import { cueMethods } from '../../codec/contours';
import { points } from '../../codec/contours/points';
import { cuesOfScene, type FrameCues } from '../../codec/cues/frame-cues';
import { MapWriter } from '../../codec/cues/map-writer';
import type { CodedMaps } from '../../codec/cues/payload';
import { insertCues, withoutUserData } from '../../codec/cues/sei';
import type { Scene } from '../../depth/scene';
import { lend, type Frame } from '../../image/frame';
import { lumaIn } from '../../image/luma';
import { inPixelFormat } from '../../media/node/av-frames';
import type { Timed } from '../../media/node/footage';
import type { VideoSettings } from '../../media/node/video-codecs';
import type { EncoderFrame, VideoPacket } from '../../media/node/video-encoder';
import { isSlowPreset, type ExportOptions } from '../../settings/export-options';
import { cuesFor, gopOf } from './gop-cues';
import { doFinerOutlinesPay, TRIAL_FRAMES, withFinerOutlines, type CuedImage } from './outline-quantizer';
import { quantizerOffsets } from './roi';
import type { Source } from '../sources/source';

interface SceneImage extends CuedImage {
  /** It lasts until the next is asked for. */
  readonly scene: Scene;
}

/** Trials encode the start of each segment and shot three more times. Control points have most to gain, and slow presets ask for effort. */
function triesFinerOutlines({ contours, preset }: ExportOptions): boolean {
  const method = cueMethods.named(contours);
  return method === points || (method.readsPicture === true && isSlowPreset(preset));
}

/**
 * Stands on both sides of one segment's encoder. It notes each frame's cues on the way in, and then
 * puts each GOP's cues in its first packet.
 */
export class CueWriter {
  private readonly waiting = new Map<number, FrameCues>();
  /** By the number of each GOP's first frame. */
  private readonly gops = new Map<number, { frameCount: number; maps?: CodedMaps }>();

  constructor(
    private readonly source: Source,
    private readonly options: ExportOptions,
    private readonly encoding: VideoSettings,
    private readonly firstFrame: number,
  ) {}

  /** Also tells the encoder of cuts, and of the blocks to quantize more finely. */
  async *noteCues(frames: AsyncIterable<Timed<Frame>>): AsyncGenerator<EncoderFrame, void> {
    const { source, options, encoding } = this;
    const images = this.withMapsCoded(inPixelFormat(this.noteFrames(frames)));
    if (!triesFinerOutlines(options)) return yield* images;
    const sample: CuedImage[] = [];
    /** For the current shot, once it is known. */
    let isFiner: boolean | undefined;
    async function* passOn(): AsyncGenerator<EncoderFrame, void> {
      if (sample.length === 0) return;
      isFiner ??= await doFinerOutlinesPay(sample, source.footage.size, encoding, options);
      for (let cued = sample.shift(); cued; cued = sample.shift())
        yield* lend(isFiner ? withFinerOutlines(cued) : cued);
    }

    try {
      for await (const cued of images) {
        if (cued.startsShot) {
          yield* passOn();
          isFiner = undefined;
        }
        cued.content.retain();
        sample.push(cued);
        if (isFiner !== undefined || sample.length === TRIAL_FRAMES) yield* passOn();
      }
      yield* passOn();
    } finally {
      for (const { content } of sample) content.release();
    }
  }

  async *addCues(encoded: Promise<readonly VideoPacket[]>): AsyncGenerator<VideoPacket, void> {
    const packets = await encoded;
    const starts = packets.flatMap(({ isKey }, at) => (isKey ? at : []));
    for (const [gop, start] of starts.entries())
      yield* await this.withCues(packets.slice(start, starts.at(gop + 1)), this.firstFrame + start);
  }

  private async *noteFrames(frames: AsyncIterable<Timed<Frame>>): AsyncGenerator<SceneImage, void> {
    let frame = this.firstFrame;
    for await (const shown of frames) {
      const scene = await this.source.sceneAt(frame++, shown);
      const cues = cuesOfScene(scene);
      this.waiting.set(shown.pts, cues);
      yield {
        ...shown,
        scene,
        cues,
        startsShot: scene.framesIntoShot === 0,
        quantizerOffsets: quantizerOffsets(scene, this.options.roi),
      };
    }
  }

  private async *withMapsCoded(images: AsyncIterable<SceneImage>): AsyncGenerator<CuedImage, void> {
    // The pause after each map lets the picture's encoder be fed and emptied meanwhile.
    const settings = { ...this.options, onMap: () => setImmediate() };
    let firstFrame = this.firstFrame;
    let writer = new MapWriter(settings);
    const endGop = async (): Promise<void> => {
      this.gops.set(firstFrame, { frameCount: writer.frameCount, maps: await writer.finish() });
      firstFrame += writer.frameCount;
      writer = new MapWriter(settings);
    };
    for await (const { scene, ...image } of images) {
      if (image.startsShot || writer.frameCount === this.encoding.gopFrames) await endGop();
      await writer.add(scene, image.cues, lumaIn(image.content));
      yield image;
    }
    await endGop();
  }

  private async withCues(packets: readonly VideoPacket[], firstFrame: number): Promise<VideoPacket[]> {
    const gop = gopOf(packets);
    const frames = gop.times.map((pts) => {
      const cues = this.waiting.get(pts);
      if (!cues) throw new Error(`The encoder gave a picture at time ${pts} that it was never given.`);
      this.waiting.delete(pts);
      return cues;
    });
    const planned = this.gops.get(firstFrame);
    if (planned?.frameCount !== frames.length)
      throw new Error(
        `The encoder made a GOP of ${frames.length} frames at frame ${firstFrame}, where none was planned.`,
      );
    const { payload } = await cuesFor(
      gop,
      { size: this.source.footage.size, firstFrame, frames, maps: planned.maps },
      this.options,
    );
    return [
      { ...packets[0], data: insertCues(withoutUserData(packets[0].data), payload) },
      ...packets.slice(1),
    ];
  }
}
