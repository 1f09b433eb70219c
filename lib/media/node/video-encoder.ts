import {
  AV_CODEC_FLAG_GLOBAL_HEADER,
  AV_FRAME_DATA_REGIONS_OF_INTEREST,
  AV_PICTURE_TYPE_I,
  AVCOL_PRI_BT709,
  AVCOL_RANGE_JPEG,
  AVCOL_RANGE_MPEG,
  AVCOL_SPC_BT709,
  AVCOL_SPC_RGB,
  AVCOL_TRC_BT709,
} from 'node-av/constants';
import { avGetPixFmtFromName, Codec, CodecContext, Rational, type Frame as AvFrame } from 'node-av/lib';
import type { Frame } from '../../image/frame';
import type { Size } from '../../image/geometry';
import { check, isDrained, newPacket } from './av';
import { avFrameOf, inPixelFormat } from './av-frames';
import type { Timed } from './footage';
import { videoCodecs, type VideoSettings } from './video-codecs';

/** One coded picture. H.264 and HEVC are in Annex B form. */
export interface VideoPacket {
  readonly data: Uint8Array;
  readonly pts: number;
  readonly dts: number;
  readonly duration: number;
  readonly isKey: boolean;
  /** On a keyframe: the size of the pictures, and the stream's parameter sets. */
  readonly size?: Size;
  readonly extradata?: Uint8Array;
}

/** An encoder's bytes depend on its number of threads, so that is the same on every machine. More cores take more segments. */
const ENCODER_THREADS = 4;

export const MACROBLOCK = 16;
const QP_RANGE = 51;

export interface EncoderFrame extends Timed<Frame> {
  /** It is the first frame of a shot, and so of a GOP. */
  readonly startsShot?: boolean;
  /** What to add to the quantizer of each 16x16 macroblock, row by row. Negative is finer. */
  readonly quantizerOffsets?: Int8Array;
}

/** In any format: an encoder converts those that are not in its own. */
export type EncoderFrames = AsyncIterable<EncoderFrame> | Iterable<EncoderFrame>;

function withHints(
  { content, pts, startsShot, quantizerOffsets = new Int8Array(0) }: EncoderFrame,
  { width, colorRange, colorSpace, colorPrimaries, colorTrc }: CodecContext,
): AvFrame {
  const frame = avFrameOf(content, pts);
  // ProRes writes these from each frame.
  Object.assign(frame, { colorRange, colorSpace, colorPrimaries, colorTrc });
  if (startsShot) frame.pictType = AV_PICTURE_TYPE_I;
  const columns = Math.ceil(width / MACROBLOCK);
  // AVRegionOfInterest: its own size, top, bottom, left, right, and the offset as a share of the range.
  const fields: number[] = [];
  quantizerOffsets.forEach((offset, block) => {
    if (offset === 0) return;
    const left = (block % columns) * MACROBLOCK;
    const top = Math.floor(block / columns) * MACROBLOCK;
    fields.push(28, top, top + MACROBLOCK, left, left + MACROBLOCK, offset, QP_RANGE);
  });
  const records = new Int32Array(fields);
  if (records.length > 0)
    frame
      .newSideData(AV_FRAME_DATA_REGIONS_OF_INTEREST, records.byteLength)
      .set(new Uint8Array(records.buffer));
  return frame;
}

export class VideoEncoder {
  readonly context = new CodecContext();

  private readonly durations = new Map<number, number>();
  private isOpen = false;

  constructor(private readonly settings: VideoSettings) {}

  /** The encoder opens at the first image, so `context` describes the stream once a packet has come. */
  async *encode(images: EncoderFrames): AsyncGenerator<VideoPacket, void> {
    for await (const image of inPixelFormat(images, this.settings.pixelFormat)) yield* await this.push(image);
    yield* await this.finish();
  }

  /** Takes an image in the encoder's own pixel format, and gives the packets that are ready. */
  async push(image: EncoderFrame): Promise<VideoPacket[]> {
    if (!this.isOpen) await this.open(image.content.planes[0]);
    this.isOpen = true;
    this.durations.set(image.pts, image.duration);
    return this.send(withHints(image, this.context));
  }

  /** The packets that are left after the last image. */
  async finish(): Promise<VideoPacket[]> {
    return this.isOpen ? this.send(null) : [];
  }

  close(): void {
    this.context.freeContext();
  }

  private async send(frame: AvFrame | null): Promise<VideoPacket[]> {
    const { context, durations } = this;
    const sent = await context.sendFrame(frame);
    frame?.free();
    check(sent, 'encode a frame');
    const packet = newPacket();
    const packets: VideoPacket[] = [];
    try {
      for (
        let code = await context.receivePacket(packet);
        !isDrained(code);
        code = await context.receivePacket(packet)
      ) {
        check(code, 'encode a frame');
        const pts = Number(packet.pts);
        packets.push({
          data: new Uint8Array(packet.data ?? []),
          pts,
          dts: Number(packet.dts),
          duration: durations.get(pts) ?? 0,
          isKey: packet.isKeyframe,
          size: packet.isKeyframe ? { width: context.width, height: context.height } : undefined,
          extradata: packet.isKeyframe ? (context.extraData ?? undefined) : undefined,
        });
        durations.delete(pts);
        packet.unref();
      }
      return packets;
    } finally {
      packet.free();
    }
  }

  async open({ width, height }: Size): Promise<void> {
    const {
      codec: codecName = 'h264',
      pixelFormat = 'yuv420p',
      frameRate,
      timeBase,
      gopFrames,
      hdr,
    } = this.settings;
    const { label, encoder, optionsFor } = videoCodecs[codecName];
    const { context } = this;
    const codec = Codec.findEncoderByName(encoder);
    context.allocContext3(codec);
    context.width = width;
    context.height = height;
    context.pixelFormat = avGetPixFmtFromName(pixelFormat);
    context.sampleAspectRatio = new Rational(1, 1);
    context.timeBase = Rational.fromObject(timeBase);
    context.framerate = Rational.fromObject(frameRate);
    context.colorRange = pixelFormat.startsWith('yuv') ? AVCOL_RANGE_MPEG : AVCOL_RANGE_JPEG;
    context.colorSpace = pixelFormat.startsWith('bgr') ? AVCOL_SPC_RGB : (hdr?.colorSpace ?? AVCOL_SPC_BT709);
    context.colorPrimaries = hdr?.colorPrimaries ?? AVCOL_PRI_BT709;
    context.colorTrc = hdr?.colorTrc ?? AVCOL_TRC_BT709;
    context.gopSize = gopFrames;
    context.threadCount = ENCODER_THREADS;
    context.setFlags(AV_CODEC_FLAG_GLOBAL_HEADER);
    for (const [name, value] of Object.entries(optionsFor(this.settings)))
      check(context.setOption(name, value), `set the encoder's ${name}`);
    check(await context.open2(codec, null), `start encoding ${label} at ${width}x${height}`);
  }
}

/** By an encoder of their own. */
export async function* encodeImages(
  images: EncoderFrames,
  settings: VideoSettings,
): AsyncGenerator<VideoPacket, void> {
  const encoder = new VideoEncoder(settings);
  try {
    yield* encoder.encode(images);
  } finally {
    encoder.close();
  }
}

export async function encodeAll(images: EncoderFrames, settings: VideoSettings): Promise<VideoPacket[]> {
  const packets: VideoPacket[] = [];
  for await (const packet of encodeImages(images, settings)) packets.push(packet);
  return packets;
}

/** For images that must come out as one GOP. */
export function asOneGop(settings: VideoSettings, frames: number): VideoSettings {
  return { ...settings, gopFrames: Math.max(frames, settings.gopFrames), extra: ['scenecut=0'] };
}
