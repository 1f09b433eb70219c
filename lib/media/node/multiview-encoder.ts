import { multiviewParameters, type Sequence } from '../../codec/multiview/parameter-sets';
import { secondViewOf } from '../../codec/multiview/second-view';
import { annexBOf, hevcUnitsIn } from '../../codec/multiview/units';
import { convertPixels } from '../../image/convert';
import { Frame } from '../../image/frame';
import type { FormatName } from '../../image/pixel-formats';
import type { Timed } from './footage';
import type { VideoSettings } from './video-codecs';
import { VideoEncoder, type VideoPacket } from './video-encoder';

/** Both pictures of a moment must be coded in the same turn and be of the same kind, so no encoder may choose that by what it sees. */
const IN_STEP = ['b-adapt=0', 'scenecut=0', 'bframes=3', 'log2-max-poc-lsb=8', 'info=0'];

async function pushEye(
  encoder: VideoEncoder,
  pair: Frame,
  eye: number,
  time: Omit<Timed<Frame>, 'content'>,
  format: FormatName,
): Promise<VideoPacket[]> {
  const size = { width: pair.width / 2, height: pair.height };
  const content = Frame.allocate(format, size);
  try {
    convertPixels(pair.window({ ...size, left: eye * size.width, top: 0 }), content);
    return await encoder.push({ ...time, content });
  } finally {
    content.release();
  }
}

/**
 * Two-view MV-HEVC from frames that have the eyes side by side. x265 has no second layer here, so each eye is a plain
 * stream, and the right one's headers are then rewritten. Neither is predicted from the other.
 */
export async function* encodeMultiview(
  pairs: AsyncIterable<Timed<Frame>>,
  settings: VideoSettings,
): AsyncGenerator<VideoPacket, void> {
  const encoders = [0, 1].map(() => new VideoEncoder({ ...settings, codec: 'hevc', extra: IN_STEP }));
  const coded: [left: VideoPacket[], right: VideoPacket[]] = [[], []];
  let parameters: { sequence: Sequence; extradata: Uint8Array } | undefined;

  function* joined(): Generator<VideoPacket, void> {
    while (coded.every(({ length }) => length > 0)) {
      const [left, right] = coded.map((packets) => packets.shift() as VideoPacket);
      if (left.pts !== right.pts || left.isKey !== right.isKey)
        throw new Error("The two eyes' encoders fell out of step.");
      if (!parameters) {
        const { sequence, units } = multiviewParameters(hevcUnitsIn(left.extradata ?? new Uint8Array()));
        parameters = { sequence, extradata: annexBOf(units) };
      }
      const units = [
        ...hevcUnitsIn(left.data),
        ...secondViewOf(hevcUnitsIn(right.data), parameters.sequence),
      ];
      yield { ...left, data: annexBOf(units), extradata: left.extradata && parameters.extradata };
    }
  }

  try {
    for await (const { content, ...time } of pairs) {
      for (const [eye, encoder] of encoders.entries())
        coded[eye].push(...(await pushEye(encoder, content, eye, time, settings.pixelFormat ?? 'yuv420p')));
      yield* joined();
    }
    for (const [eye, encoder] of encoders.entries()) coded[eye].push(...(await encoder.finish()));
    yield* joined();
  } finally {
    for (const encoder of encoders) encoder.close();
  }
}
