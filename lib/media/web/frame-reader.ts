import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import type { Luma } from '../../image/luma';
import { createPicture, halfSize, halvePicture, type Picture } from '../../image/picture';
import { yuvToHalfPicture, yuvToPicture, type ChannelLayout } from '../../image/yuv';
import { descriptionOf, type VideoIndex } from './video-index';

/** Packets handed to the decoder ahead of need, to keep its threads busy. */
const QUEUE_DEPTH = 3;

/** As many as a GOP of the proxy has. */
const KEPT_FRAMES = 8;
const slotOf = (frame: number): number => frame & (KEPT_FRAMES - 1);

interface KeptFrame {
  readonly frame: number;
  readonly bytes: Uint8Array;
  /** Without them, the bytes are RGBA already. */
  readonly channels?: readonly [ChannelLayout, ChannelLayout, ChannelLayout];
}

async function copyOut(
  output: VideoFrame,
  { width, height }: Size,
  spare?: Uint8Array,
): Promise<Omit<KeptFrame, 'frame'>> {
  if (output.format !== 'I420' && output.format !== 'NV12') {
    const context = new OffscreenCanvas(width, height).getContext('2d');
    context?.drawImage(output, 0, 0);
    return { bytes: new Uint8Array(context?.getImageData(0, 0, width, height).data ?? []) };
  }
  // Shared memory reaches another worker without being copied.
  const Memory = crossOriginIsolated ? SharedArrayBuffer : ArrayBuffer;
  const bytes =
    spare?.length === output.allocationSize() ? spare : new Uint8Array(new Memory(output.allocationSize()));
  const [luma, blue, red] = await output.copyTo(bytes);
  const step = red ? 1 : 2;
  return {
    bytes,
    channels: [
      { ...luma, step: 1 },
      { ...blue, step },
      { ...(red ?? { ...blue, offset: blue.offset + 1 }), step },
    ],
  };
}

async function usableConfig({ config }: VideoIndex): Promise<VideoDecoderConfig> {
  if (typeof VideoDecoder === 'undefined') {
    throw new InputError(
      'This browser cannot decode video here, as it lacks WebCodecs. Use a current Chrome, Edge, Firefox or Safari, at localhost or over HTTPS.',
    );
  }
  // A software decoder's frames are in memory already, and it takes any size.
  for (const candidate of [{ ...config, hardwareAcceleration: 'prefer-software' as const }, config]) {
    if ((await VideoDecoder.isConfigSupported(candidate)).supported) return candidate;
  }
  throw new InputError(
    `This browser cannot decode ${config.codec} video. Use one with H.264, such as Chrome or Edge.`,
  );
}

/** Frame-exact access to an H.264 file through WebCodecs. Calls must not overlap. */
export class FrameReader {
  private readonly picture: Picture;
  private half?: Picture;
  private pictureFrame?: number;
  /** By frame number, modulo their count. */
  private readonly kept: KeptFrame[] = [];
  private decoder?: VideoDecoder;
  private readonly decoded: VideoFrame[] = [];
  /** The next packet to hand over, and the least frame that can still come out. */
  private position = 0;
  private nextFrame = 0;
  private ending?: 'flushing' | 'flushed';
  private failure?: Error;
  private wake?: () => void;

  private constructor(
    private readonly index: VideoIndex,
    private readonly config: VideoDecoderConfig,
    size: Size,
  ) {
    this.picture = createPicture(size);
  }

  /** `size` is the top left part to keep, which leaves out padding. */
  static async open(index: VideoIndex, size: Size): Promise<FrameReader> {
    return new FrameReader(index, await usableConfig(index), size);
  }

  /** The picture is valid until the next call. */
  async pictureAt(frame: number): Promise<Picture> {
    if (frame === this.pictureFrame) return this.picture;
    const isGoingBack = this.pictureFrame !== undefined && frame < this.pictureFrame;
    const { bytes, channels } = await this.frameAt(this.index.positions[frame], isGoingBack);
    if (channels) yuvToPicture(bytes, this.picture, channels);
    else this.picture.data.set(bytes);
    this.pictureFrame = frame;
    return this.picture;
  }

  /** The same, at half the size. */
  async halfPictureAt(frame: number): Promise<Picture> {
    const half = (this.half ??= createPicture(halfSize(this.picture)));
    const { bytes, channels } = await this.frameAt(this.index.positions[frame], false);
    return channels
      ? yuvToHalfPicture(bytes, half, channels)
      : halvePicture(await this.pictureAt(frame), half);
  }

  /** Of a packet's picture, even one that an edit list hides. Some browsers give only RGB, and so none. */
  async lumaAt(position: number): Promise<Luma | undefined> {
    const { bytes, channels } = await this.frameAt(position, false);
    const { width, height } = this.picture;
    return (
      channels && { width, height, stride: channels[0].stride, data: bytes.subarray(channels[0].offset) }
    );
  }

  close(): void {
    for (const output of this.decoded.splice(0)) output.close();
    if (this.decoder?.state !== 'closed') this.decoder?.close();
  }

  /** Going backwards, the frames passed on the way are the next to be asked for, so they are kept. */
  private async frameAt(position: number, keepsPassed: boolean): Promise<KeptFrame> {
    const { frame, gopStart } = this.index.packets[position];
    const kept = this.kept.at(slotOf(frame));
    if (kept?.frame === frame) return kept;
    if (!this.decoder || this.failure || frame < this.nextFrame || gopStart > this.position)
      this.restartAt(gopStart);
    for (;;) {
      const output = await this.nextOutput(frame);
      const { timestamp } = output;
      try {
        this.nextFrame = timestamp + 1;
        // A frame that would not decode is stood in for by the next.
        if (timestamp >= frame) return await this.keep(frame, output);
        if (keepsPassed && timestamp >= 0 && timestamp > frame - KEPT_FRAMES)
          await this.keep(timestamp, output);
      } finally {
        output.close();
      }
    }
  }

  private restartAt(position: number): void {
    if (this.decoder && this.decoder.state !== 'closed') this.decoder.reset();
    else {
      this.decoder = new VideoDecoder({
        output: (output) => this.signal(() => this.decoded.push(output)),
        error: (error) => this.signal(() => (this.failure = error)),
      });
      this.decoder.ondequeue = () => this.wake?.();
    }
    for (const output of this.decoded.splice(0)) output.close();
    this.decoder.configure(this.config);
    this.position = position;
    this.nextFrame = -Infinity;
    this.ending = this.failure = undefined;
  }

  private signal(change: () => unknown): void {
    change();
    this.wake?.();
  }

  private async nextOutput(wanted: number): Promise<VideoFrame> {
    const { index, decoder } = this;
    for (;;) {
      const output = this.decoded.shift();
      if (output) return output;
      if (!decoder || this.failure || this.ending === 'flushed') {
        throw new InputError(
          `Frame ${wanted} cannot be decoded (${this.failure?.message ?? 'it is missing'}). The file is damaged there.`,
        );
      }
      if (this.position < index.packets.length && decoder.decodeQueueSize < QUEUE_DEPTH) {
        const { stub, frame } = index.packets[this.position];
        const bytes = await index.read(this.position++);
        // Private SEI is said to upset some hardware decoders.
        const data =
          stub.type === 'key' ? extractCues(bytes, framingOf(descriptionOf(this.config))).picture : bytes;
        if (decoder.state === 'configured')
          decoder.decode(new EncodedVideoChunk({ type: stub.type, timestamp: frame, data }));
        continue;
      }
      if (this.position === index.packets.length && !this.ending) {
        this.ending = 'flushing';
        // A reset rejects the flush, and a failure is reported through the error callback.
        decoder.flush().then(
          () => this.signal(() => this.ending && (this.ending = 'flushed')),
          () => undefined,
        );
      }
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private async keep(frame: number, output: VideoFrame): Promise<KeptFrame> {
    const slot = slotOf(frame);
    return (this.kept[slot] = { frame, ...(await copyOut(output, this.picture, this.kept.at(slot)?.bytes)) });
  }
}
