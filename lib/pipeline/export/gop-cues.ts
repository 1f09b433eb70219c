import { cueMethods } from '../../codec/contours';
import { codeCues, lambdaAt, type CodedCues } from '../../codec/cues/decision';
import type { GopCues } from '../../codec/cues/payload';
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
  cues: Pick<GopCues, 'size' | 'firstFrame' | 'frames' | 'maps'>,
  { contours, tolerance, crf }: CueOptions,
): Promise<CodedCues> {
  const pictures = gopFrames(gop);
  try {
    const exact = { ...cues, method: cueMethods.named(contours), packetFrames: gop.packetFrames };
    return await codeCues(exact, tolerance, lambdaAt(crf), (frame) => decodedLumaAt(pictures, frame));
  } finally {
    await pictures.close();
  }
}
