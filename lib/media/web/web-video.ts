import { InputError } from '../../errors';
import { lend, using, type Frame } from '../../image/frame';
import { describeSize, type Size } from '../../image/geometry';
import { lumaOfFrame, type Luma } from '../../image/luma';
import { FrameSource, type StreamSupply } from '../frame-source';
import { BrowserDecoder, supportedConfigs } from './browser-decoder';
import type { FrameDecoder } from './decoded-frame';
import { ServerDecoder } from './server-decoder';
import type { VideoIndex } from './video-index';

/** As many as a GOP of the proxy has. */
const KEPT_FRAMES = 8;

/** Every H.264 decoder takes 1080p, so only a larger picture is refused for its size. */
function mayBeTooLarge({ width, height }: Size): boolean {
  return width > 1920 || height > 1088;
}

function tooLargeError(index: VideoIndex): InputError {
  return new InputError(
    `This browser cannot decode this video, probably as ${describeSize(index)} is too large for it. Open it in Chrome or Edge, or turn it into a picture or a video with \`relievo decode\`.`,
  );
}

function noDecoderError(index: VideoIndex): InputError {
  if (typeof VideoDecoder === 'undefined') {
    return new InputError(
      'This browser cannot decode video here, as it lacks WebCodecs. Use a current Chrome, Edge, Firefox or Safari, at localhost or over HTTPS.',
    );
  }
  if (index.isH264 && mayBeTooLarge(index)) return tooLargeError(index);
  return new InputError(
    `This browser cannot decode ${index.config.codec} video. Use one with H.264, such as Chrome or Edge.`,
  );
}

/** Undefined where the browser has converted the picture, to RGB or to another range. */
function codedLumaOf(frame: Frame): Luma | undefined {
  return frame.format === 'yuv420p' && !frame.coding.isFullRange ? lumaOfFrame(frame) : undefined;
}

/** An H.264 file in a browser, through the first decoder that works. */
export class WebVideo implements StreamSupply {
  readonly name = 'The video';
  readonly frameCount: number;
  readonly source: FrameSource = new FrameSource(this, KEPT_FRAMES, false);
  /** Frame -> its packet's position. Those that an edit list hides have numbers too. */
  private readonly positions: Map<number, number>;
  private chosen?: FrameDecoder;

  private constructor(
    private readonly index: VideoIndex,
    private readonly decoders: readonly FrameDecoder[],
    private readonly server?: ServerDecoder,
  ) {
    this.frameCount = index.positions.length;
    this.positions = new Map(index.packets.map(({ frame }, position) => [frame, position]));
  }

  /** `size` is the top left part to keep, which leaves out padding. */
  static async open(index: VideoIndex, size: Size): Promise<WebVideo> {
    const configs = await supportedConfigs(index);
    const decoders: FrameDecoder[] = configs.map((config) => new BrowserDecoder(index, config, size));
    const server = index.url === undefined ? undefined : new ServerDecoder(index, index.url, size);
    if (server) decoders.push(server);
    if (decoders.length === 0) throw noDecoderError(index);
    return new WebVideo(index, decoders, server);
  }

  /** True once it is known that the browser cannot decode this video. */
  get isDecodedByServer(): boolean {
    return this.chosen !== undefined && this.chosen === this.server;
  }

  async *frames(from: number): AsyncGenerator<{ content: Frame }, void> {
    for (let frame = from; ; frame++) {
      const position = this.positions.get(frame);
      if (position === undefined) return;
      yield* lend({ content: await (this.chosen?.frameAt(position) ?? this.chooseDecoder(position)) });
    }
  }

  keyframeBefore(frame: number): number {
    const { packets } = this.index;
    const position = this.positions.get(frame);
    if (position === undefined || this.isDecodedByServer) return frame;
    return Math.min(frame, packets[packets[position].gopStart].frame);
  }

  /** Exactly as it was coded, even for a packet that an edit list hides. Undefined if the browser keeps that back, and no server has the file. */
  async lumaAt(position: number): Promise<Luma | undefined> {
    const luma = using(await this.source.frameAt(this.index.packets[position].frame), codedLumaOf);
    return luma ?? (this.server && using(await this.server.frameAt(position), codedLumaOf));
  }

  /** Close its `source`, which calls this. */
  close(): Promise<void> {
    for (const decoder of this.decoders) decoder.close?.();
    return Promise.resolve();
  }

  /** A decoder may accept a size when asked, and refuse it at the first picture. */
  private async chooseDecoder(position: number): Promise<Frame> {
    let failure: unknown;
    for (const decoder of this.decoders) {
      try {
        const decoded = await decoder.frameAt(position);
        this.chosen = decoder;
        return decoded;
      } catch (error) {
        decoder.close?.();
        failure = error;
      }
    }
    throw !this.server && mayBeTooLarge(this.index) ? tooLargeError(this.index) : failure;
  }
}
