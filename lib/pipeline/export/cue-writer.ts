import { cueMethods } from '../../codec/contours';
import { points } from '../../codec/contours/points';
import { cuesOfScene, type FrameCues } from '../../codec/cues/frame-cues';
import { insertCues, withoutUserData } from '../../codec/cues/sei';
import type { Timed, YuvImage } from '../../media/node/footage';
import type { VideoSettings } from '../../media/node/video-codecs';
import type { VideoPacket } from '../../media/node/video-encoder';
import { isSlowPreset, type ExportOptions } from '../../settings/export-options';
import { cuesFor, gopOf } from './gop-cues';
import { doFinerOutlinesPay, TRIAL_FRAMES, withFinerOutlines, type CuedImage } from './outline-quantizer';
import { quantizerOffsets } from './roi';
import type { Source } from '../sources/source';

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

  constructor(
    private readonly source: Source,
    private readonly options: ExportOptions,
    private readonly encoding: VideoSettings,
    private readonly firstFrame: number,
  ) {}

  /** Also tells the encoder of cuts, and of the blocks to quantize more finely. */
  async *noteCues(images: AsyncIterable<Timed<YuvImage>>): AsyncGenerator<Timed<YuvImage>, void> {
    const { source, options, encoding } = this;
    const needsTrials = triesFinerOutlines(options);
    const sample: CuedImage[] = [];
    /** For the current shot, once it is known. */
    let isFiner: boolean | undefined;
    async function* release(): AsyncGenerator<Timed<YuvImage>, void> {
      if (sample.length === 0) return;
      isFiner ??= needsTrials && (await doFinerOutlinesPay(sample, source.footage.size, encoding, options));
      for (const cued of sample.splice(0)) yield isFiner ? withFinerOutlines(cued) : cued.image;
    }

    let frame = this.firstFrame;
    for await (const image of images) {
      const cued = await this.noteFrame(frame++, image);
      if (cued.image.content.startsShot) {
        yield* release();
        isFiner = undefined;
      }
      sample.push(cued);
      if (!needsTrials || isFiner !== undefined || sample.length === TRIAL_FRAMES) yield* release();
    }
    yield* release();
  }

  async *addCues(packets: readonly VideoPacket[]): AsyncGenerator<VideoPacket, void> {
    const starts = packets.flatMap(({ isKey }, at) => (isKey ? at : []));
    for (const [gop, start] of starts.entries())
      yield* await this.withCues(packets.slice(start, starts.at(gop + 1)), this.firstFrame + start);
  }

  private async noteFrame(frame: number, image: Timed<YuvImage>): Promise<CuedImage> {
    const scene = await this.source.sceneAt(frame, image.pts);
    const cues = cuesOfScene(scene);
    this.waiting.set(image.pts, cues);
    const hints = {
      startsShot: scene.framesIntoShot === 0,
      quantizerOffsets: quantizerOffsets(scene, this.options.roi),
    };
    return { cues, image: { ...image, content: { ...image.content, ...hints } } };
  }

  private async withCues(packets: readonly VideoPacket[], firstFrame: number): Promise<VideoPacket[]> {
    const gop = gopOf(packets);
    const frames = gop.times.map((pts) => {
      const cues = this.waiting.get(pts);
      if (!cues) throw new Error(`The encoder gave a picture at time ${pts} that it was never given.`);
      this.waiting.delete(pts);
      return cues;
    });
    const { payload } = await cuesFor(
      gop,
      { size: this.source.footage.size, firstFrame, frames },
      this.options,
    );
    return [
      { ...packets[0], data: insertCues(withoutUserData(packets[0].data), payload) },
      ...packets.slice(1),
    ];
  }
}
