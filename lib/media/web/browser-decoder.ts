import { framingOf } from '../../codec/cues/nal';
import { extractCues } from '../../codec/cues/sei';
import { InputError } from '../../errors';
import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { copyFrame, type FrameDecoder } from './decoded-frame';
import { descriptionOf, type VideoIndex } from './video-index';

/** Packets handed to the decoder ahead of need, to keep its threads busy. */
const QUEUE_DEPTH = 3;
/** Timestamps only number the frames. They are a frame's time apart and never negative, as system decoders expect. */
const FRAME_MICROSECONDS = 40_000;

/** The ways in which this browser says that it can decode a video, the best first. */
export async function supportedConfigs(index: VideoIndex): Promise<VideoDecoderConfig[]> {
  if (typeof VideoDecoder === 'undefined') return [];
  // A colour space in the configuration would replace the one that the decoder reports for its frames.
  const { colorSpace: _, ...config } = index.config;
  const supported = [];
  // A software decoder's frames are in memory already, and its limits on size are wider.
  for (const candidate of [{ ...config, hardwareAcceleration: 'prefer-software' as const }, config]) {
    const support = await VideoDecoder.isConfigSupported(candidate).catch(() => undefined);
    if (support?.supported) supported.push(candidate);
  }
  return supported;
}

/** Decodes through WebCodecs. Safari may give frames in decode order, so they are put in display order here. */
export class BrowserDecoder implements FrameDecoder {
  private decoder?: VideoDecoder;
  private readonly outputs: VideoFrame[] = [];
  /** Frames that came out before their turn. They are copies, as a decoder stalls while its own are held. */
  private readonly early = new Map<number, Frame>();
  /** The next packet to hand over, and the least frame that can still be had without going back. */
  private position = 0;
  private nextFrame = 0;
  private ending?: 'flushing' | 'flushed';
  private failure?: Error;
  private wake?: () => void;
  /** How many frames an edit list hides. They have negative numbers. */
  private readonly hidden: number;

  constructor(
    private readonly index: VideoIndex,
    private readonly config: VideoDecoderConfig,
    private readonly size: Size,
  ) {
    this.hidden = index.packets.length - index.positions.length;
  }

  async frameAt(position: number): Promise<Frame> {
    const { early } = this;
    const { frame, gopStart } = this.index.packets[position];
    const isStopped = !this.decoder || this.decoder.state === 'closed';
    if (isStopped || frame < this.nextFrame || gopStart > this.position) this.restartAt(gopStart);
    this.nextFrame = frame + 1;
    this.dropEarly(frame);

    while (!early.has(frame) && !this.hasGoneBeyond(position)) {
      const output = await this.nextOutput();
      if (!output) break;
      try {
        const number = Math.round(output.timestamp / FRAME_MICROSECONDS) - this.hidden;
        if (number >= frame && !early.has(number)) early.set(number, await copyFrame(output, this.size));
      } finally {
        output.close();
      }
    }
    const found = early.get(frame) ?? this.standInFor(frame);
    early.delete(frame);
    return found;
  }

  close(): void {
    this.dropFrames();
    if (this.decoder?.state !== 'closed') this.decoder?.close();
    this.decoder = undefined;
  }

  /** A frame that follows a packet's in both orders shows that the decoder has left that out, whichever order it keeps. */
  private hasGoneBeyond(position: number): boolean {
    return [...this.early.keys()].some((frame) => this.index.positions[frame] > position);
  }

  /** The next frame stands in for one that would not decode. */
  private standInFor(frame: number): Frame {
    const next = this.early.get(Math.min(...this.early.keys()));
    if (next && !this.failure) return next.retain();
    throw new InputError(
      `Frame ${frame} cannot be decoded (${this.failure?.message ?? 'it is missing'}). The file is damaged there.`,
    );
  }

  private dropEarly(before: number): void {
    for (const [frame, content] of this.early) {
      if (frame >= before) continue;
      content.release();
      this.early.delete(frame);
    }
  }

  private dropFrames(): void {
    for (const output of this.outputs.splice(0)) output.close();
    this.dropEarly(Infinity);
  }

  /** Firefox may still give a frame after `reset`, which would pass for one of the new run. So each run has a decoder of its own. */
  private restartAt(position: number): void {
    this.close();
    const decoder: VideoDecoder = new VideoDecoder({
      output: (output) =>
        decoder === this.decoder ? this.signal(() => this.outputs.push(output)) : output.close(),
      error: (error) => decoder === this.decoder && this.signal(() => (this.failure = error)),
    });
    decoder.ondequeue = () => this.wake?.();
    decoder.configure(this.config);
    this.decoder = decoder;
    this.position = position;
    this.ending = this.failure = undefined;
  }

  private signal(change: () => unknown): void {
    change();
    this.wake?.();
  }

  /** Undefined once the decoder has failed, or has given all that it will. */
  private async nextOutput(): Promise<VideoFrame | undefined> {
    const { index, decoder } = this;
    for (;;) {
      const output = this.outputs.shift();
      if (output || !decoder || this.failure || this.ending === 'flushed') return output;
      if (this.position < index.packets.length && decoder.decodeQueueSize < QUEUE_DEPTH) {
        await this.decodeNextPacket(decoder);
        continue;
      }
      if (this.position === index.packets.length && !this.ending) {
        this.ending = 'flushing';
        // Closing rejects the flush, and a failure is reported through the error callback.
        decoder.flush().then(
          () => decoder === this.decoder && this.signal(() => (this.ending = 'flushed')),
          () => undefined,
        );
      }
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
  }

  private async decodeNextPacket(decoder: VideoDecoder): Promise<void> {
    const { stub, frame } = this.index.packets[this.position];
    const bytes = await this.index.read(this.position);
    this.position++;
    // Private SEI is said to upset some hardware decoders.
    const data =
      stub.type === 'key' ? extractCues(bytes, framingOf(descriptionOf(this.config))).picture : bytes;
    const timestamp = (frame + this.hidden) * FRAME_MICROSECONDS;
    if (decoder.state === 'configured')
      decoder.decode(new EncodedVideoChunk({ type: stub.type, timestamp, data }));
  }
}
