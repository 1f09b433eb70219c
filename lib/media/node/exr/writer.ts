import { AV_CODEC_ID_EXR, AV_PIX_FMT_GRAYF32LE } from 'node-av/constants';
import { Codec, CodecContext, Frame, Rational } from 'node-av/lib';
import type { Plane } from '../../../image/plane';
import { asBuffer, check, newPacket } from '../av';

/** One float channel named Y, compressed by ZIP. */
export async function encodeExr({ width, height, data }: Plane): Promise<Uint8Array> {
  const frame = Frame.fromVideoBuffer(asBuffer(data), { width, height, format: AV_PIX_FMT_GRAYF32LE });
  const codec = Codec.findEncoder(AV_CODEC_ID_EXR);
  const context = new CodecContext();
  const packet = newPacket();
  try {
    context.allocContext3(codec);
    Object.assign(context, {
      width,
      height,
      pixelFormat: AV_PIX_FMT_GRAYF32LE,
      timeBase: new Rational(1, 1),
    });
    check(context.setOption('compression', 'zip16'), 'set the compression of EXR');
    check(await context.open2(codec, null), 'start encoding EXR');
    check(await context.sendFrame(frame), 'encode EXR');
    check(await context.sendFrame(null), 'encode EXR');
    check(await context.receivePacket(packet), 'encode EXR');
    return new Uint8Array(packet.data ?? []);
  } finally {
    frame.free();
    packet.free();
    context.freeContext();
  }
}
