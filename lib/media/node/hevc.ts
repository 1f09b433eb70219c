import {
  AV_CODEC_ID_HEVC,
  AV_PIX_FMT_GRAY12LE,
  AV_PIX_FMT_GRAY8,
  FF_ENCODER_LIBX265,
  type AVPixelFormat,
} from 'node-av/constants';
import { Codec, CodecContext, Frame, Rational } from 'node-av/lib';
import { ByteReader, concatBytes, section } from '../../codec/bytes';
import type { GreyCodec, GreyFormat } from '../../codec/depth/surface/residual';
import { DamagedError } from '../../errors';
import { isSameSize, type Size } from '../../image/geometry';
import { asBuffer, check, newPacket } from './av';
import { Decoder } from './decoder';

/** x265 takes nothing smaller than its largest block. */
const LEAST_SIDE = 64;

const paddedSize = ({ width, height }: Size): Size => ({
  width: Math.max(width, LEAST_SIDE),
  height: Math.max(height, LEAST_SIDE),
});
const pixelFormatOf = ({ bits }: GreyFormat): AVPixelFormat =>
  bits === 8 ? AV_PIX_FMT_GRAY8 : AV_PIX_FMT_GRAY12LE;

function frameOf(picture: Uint16Array, format: GreyFormat, pts: number): Frame {
  const { width, height } = paddedSize(format);
  const samples = (format.bits === 8 ? new Uint8Array(width * height) : new Uint16Array(width * height)).fill(
    1 << (format.bits - 1),
  );
  for (let y = 0; y < format.height; y++)
    samples.set(picture.subarray(y * format.width, (y + 1) * format.width), y * width);
  return Frame.fromVideoBuffer(Buffer.from(samples.buffer), {
    width,
    height,
    format: pixelFormatOf(format),
    pts: BigInt(pts),
  });
}

function pictureOf(frame: Frame, format: GreyFormat): Uint16Array {
  if (frame.format !== pixelFormatOf(format) || !isSameSize(frame, paddedSize(format)))
    throw new DamagedError('its HEVC pictures are of the wrong kind');
  const bytes = new Uint8Array(frame.toBuffer());
  const samples = format.bits === 8 ? bytes : new Uint16Array(bytes.buffer);
  const picture = new Uint16Array(format.width * format.height);
  for (let y = 0; y < format.height; y++)
    picture.set(samples.subarray(y * frame.width, y * frame.width + format.width), y * format.width);
  return picture;
}

/** Monochrome HEVC by x265. Each picture's Annex B packet is a section. */
export const hevc: GreyCodec = {
  async encode(pictures, format, quantizer) {
    const codec = Codec.findEncoderByName(FF_ENCODER_LIBX265);
    const context = new CodecContext();
    const packet = newPacket();
    const packets: Uint8Array[] = [];
    context.allocContext3(codec);
    try {
      Object.assign(context, paddedSize(format), {
        pixelFormat: pixelFormatOf(format),
        timeBase: new Rational(1, 25),
        framerate: new Rational(25, 1),
      });
      const rate = quantizer === undefined ? 'lossless=1' : `qp=${quantizer}:ipratio=1:pbratio=1`;
      const options = {
        preset: 'medium',
        tune: 'psnr',
        'x265-params': `${rate}:info=0:log-level=none:vui-timing-info=0`,
      };
      for (const [name, value] of Object.entries(options))
        check(context.setOption(name, value), `set the HEVC encoder's ${name}`);
      check(await context.open2(codec, null), 'start encoding HEVC');
      for (let pts = 0; pts <= pictures.length; pts++) {
        const frame = pts < pictures.length ? frameOf(pictures[pts], format, pts) : null;
        const sent = await context.sendFrame(frame);
        frame?.free();
        check(sent, 'encode a residual');
        for (; (await context.receivePacket(packet)) >= 0; packet.unref())
          packets.push(section(packet.data ?? new Uint8Array(0)));
      }
      return concatBytes(packets);
    } finally {
      packet.free();
      context.freeContext();
    }
  },

  async decode(bytes, count, format) {
    const { width, height } = paddedSize(format);
    const decoder = await Decoder.openBare(AV_CODEC_ID_HEVC, {
      mostPixels: (width + 2 * LEAST_SIDE) * (height + LEAST_SIDE),
    });
    const reader = new ByteReader(bytes);
    const packet = newPacket();
    const pictures: Uint16Array[] = [];
    try {
      for (let sent = 0; sent <= count; sent++, packet.unref()) {
        if (sent < count) packet.data = asBuffer(reader.section());
        for await (const frame of decoder.decode(sent < count ? packet : null))
          pictures.push(pictureOf(frame, format));
      }
    } finally {
      packet.free();
      decoder.close();
    }
    if (pictures.length !== count) throw new DamagedError('its HEVC pictures cannot be decoded');
    return pictures;
  },
};
