import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import { InputError } from '../../errors';
import type { Size } from '../../image/geometry';
import { createPicture, type Picture } from '../../image/picture';
import { yuvToPicture } from '../../image/yuv';
import { descriptionOf, type VideoIndex } from './video-index';

/** Packets handed to the decoder ahead of need, to keep its threads busy. */
const QUEUE_DEPTH = 3;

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
  private pictureFrame?: number;
  private planes = new Uint8Array(0);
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
    const { gopStart } = this.index.packets[this.index.positions[frame]];
    if (!this.decoder || this.failure || frame < this.nextFrame || gopStart > this.position)
      this.restartAt(gopStart);
    for (;;) {
      const output = await this.nextOutput(frame);
      try {
        this.nextFrame = output.timestamp + 1;
        // A frame that would not decode is stood in for by the next.
        if (output.timestamp < frame) continue;
        await this.copyOut(output);
        this.pictureFrame = frame;
        return this.picture;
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

  private async copyOut(output: VideoFrame): Promise<void> {
    const { picture } = this;
    if (output.format !== 'I420' && output.format !== 'NV12') {
      const context = new OffscreenCanvas(picture.width, picture.height).getContext('2d');
      context?.drawImage(output, 0, 0);
      picture.data.set(context?.getImageData(0, 0, picture.width, picture.height).data ?? []);
      return;
    }
    if (this.planes.length < output.allocationSize()) this.planes = new Uint8Array(output.allocationSize());
    const [luma, blue, red] = await output.copyTo(this.planes);
    const step = red ? 1 : 2;
    yuvToPicture(this.planes, picture, [
      { ...luma, step: 1 },
      { ...blue, step },
      { ...(red ?? { ...blue, offset: blue.offset + 1 }), step },
    ]);
  }
}
