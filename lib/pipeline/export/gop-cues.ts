import { setImmediate } from 'node:timers/promises';
import { cueMethods } from '../../codec/contours';
import { codeCues, lambdaAt, type CodedCues } from '../../codec/cues/decision';
import type { FrameCues } from '../../codec/cues/frame-cues';
import type { Size } from '../../image/geometry';
import { decodedLumaAt, gopFrames, type CodedGop } from '../../media/node/gop-pictures';
import type { VideoPacket } from '../../media/node/video-encoder';
import type { ExportOptions } from '../../settings/export-options';

export type CueOptions = Pick<ExportOptions, 'contours' | 'tolerance' | 'crf'>;

export interface EncodedGop extends CodedGop {
  /** Of its frames, in display order. */
  readonly times: readonly number[];
}

export function gopOf(packets: readonly VideoPacket[]): EncodedGop {
  const times = packets.map(({ pts }) => pts).sort((a, b) => a - b);
  return {
    times,
    packets: packets.map(({ data }) => data),
    packetFrames: packets.map(({ pts }) => times.indexOf(pts)),
    extradata: packets[0].extradata,
  };
}

/** Closes the loop: the cues are coded against the GOP's pictures as they decode. */
export async function cuesFor(
  gop: CodedGop,
  cues: { size: Size; firstFrame: number; frames: readonly FrameCues[] },
  { contours, tolerance, crf }: CueOptions,
): Promise<CodedCues> {
  const pictures = gopFrames(gop);
  try {
    const exact = { ...cues, method: cueMethods.named(contours), packetFrames: gop.packetFrames };
    // The server answers its pages between frames.
    return await codeCues(
      exact,
      tolerance,
      lambdaAt(crf),
      (frame) => decodedLumaAt(pictures, frame),
      () => setImmediate(),
    );
  } finally {
    await pictures.close();
  }
}
