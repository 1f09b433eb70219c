import { InputError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { createPicture, halfSize, halvePicture, type Picture } from '../../image/picture';
import { LIMITED_BT709, yuvToHalfPicture, yuvToPicture } from '../../image/yuv';
import { BrowserDecoder, supportedConfigs } from './browser-decoder';
import type { DecodedFrame, FrameDecoder, Passing } from './decoded-frame';
import { ServerDecoder } from './server-decoder';
import type { VideoIndex } from './video-index';

/** As many as a GOP of the proxy has. */
const KEPT_FRAMES = 8;
const slotOf = (frame: number): number => frame & (KEPT_FRAMES - 1);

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

/** False where the browser has converted the picture, to RGB or to another range. */
function hasCodedLuma({ yuv }: DecodedFrame): boolean {
  return yuv?.coding.isFullRange === LIMITED_BT709.isFullRange;
}

/** Frame-exact access to an H.264 file, through the first decoder that works. Calls must not overlap. */
export class WebVideo {
  private readonly picture: Picture;
  private half?: Picture;
  private pictureFrame?: number;
  /** By frame number, modulo their count. */
  private readonly kept: { frame: number; decoded: DecodedFrame }[] = [];
  private chosen?: FrameDecoder;

  private constructor(
    private readonly index: VideoIndex,
    size: Size,
    private readonly decoders: readonly FrameDecoder[],
    private readonly server?: ServerDecoder,
  ) {
    this.picture = createPicture(size);
  }

  /** `size` is the top left part to keep, which leaves out padding. */
  static async open(index: VideoIndex, size: Size): Promise<WebVideo> {
    const configs = await supportedConfigs(index);
    const decoders: FrameDecoder[] = configs.map((config) => new BrowserDecoder(index, config, size));
    const server = index.url === undefined ? undefined : new ServerDecoder(index, index.url);
    if (server) decoders.push(server);
    if (decoders.length === 0) throw noDecoderError(index);
    return new WebVideo(index, size, decoders, server);
  }

  /** True once it is known that the browser cannot decode this video. */
  get isDecodedByServer(): boolean {
    return this.chosen !== undefined && this.chosen === this.server;
  }

  /** The picture is valid until the next call. */
  async pictureAt(frame: number): Promise<Picture> {
    if (frame === this.pictureFrame) return this.picture;
    const isGoingBack = this.pictureFrame !== undefined && frame < this.pictureFrame;
    const { bytes, yuv } = await this.frameAt(this.index.positions[frame], isGoingBack);
    if (yuv) yuvToPicture(bytes, this.picture, yuv.channels, yuv.coding);
    else this.picture.data.set(bytes);
    this.pictureFrame = frame;
    return this.picture;
  }

  /** The same, at half the size. */
  async halfPictureAt(frame: number): Promise<Picture> {
    const half = (this.half ??= createPicture(halfSize(this.picture)));
    const { bytes, yuv } = await this.frameAt(this.index.positions[frame], false);
    return yuv
      ? yuvToHalfPicture(bytes, half, yuv.channels, yuv.coding)
      : halvePicture(await this.pictureAt(frame), half);
  }

  /** Exactly as it was coded, even for a packet that an edit list hides. Undefined if the browser keeps that back, and no server has the file. */
  async lumaAt(position: number): Promise<Luma | undefined> {
    let decoded = await this.frameAt(position, false);
    if (!hasCodedLuma(decoded) && this.server) decoded = await this.server.frameAt(position);
    const { bytes, yuv } = decoded;
    if (!yuv || !hasCodedLuma(decoded)) return undefined;
    const { width, height } = this.picture;
    const [{ offset, stride }] = yuv.channels;
    return { width, height, stride, data: bytes.subarray(offset) };
  }

  close(): void {
    for (const decoder of this.decoders) decoder.close?.();
  }

  /** Going backwards, the frames passed on the way are the next to be asked for, so they are kept. */
  private async frameAt(position: number, keepsPassed: boolean): Promise<DecodedFrame> {
    const { frame } = this.index.packets[position];
    const kept = this.kept.at(slotOf(frame));
    if (kept?.frame === frame) return kept.decoded;
    const passing: Passing = {
      firstWanted: Math.max(0, frame - KEPT_FRAMES + 1),
      keep: (passed, decoded) => this.keep(passed, decoded),
    };
    const decoded = await (this.chosen?.frameAt(position, keepsPassed ? passing : undefined) ??
      this.chooseDecoder(position));
    this.keep(frame, decoded);
    return decoded;
  }

  /** A decoder may accept a size when asked, and refuse it at the first picture. */
  private async chooseDecoder(position: number): Promise<DecodedFrame> {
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

  private keep(frame: number, decoded: DecodedFrame): void {
    const replaced = this.kept.at(slotOf(frame));
    if (replaced) this.chosen?.recycle?.(replaced.decoded);
    this.kept[slotOf(frame)] = { frame, decoded };
  }
}
