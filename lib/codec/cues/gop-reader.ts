import { DamagedError, InputError } from '../../errors';
import { describeSize, type Size } from '../../image/geometry';
import { FLAT_CUES, type FrameCues } from './frame-cues';
import { PictureError } from './picture-check';
import { decodeGopCues, type DecodedGop, type PictureFinder } from './payload';

/** One GOP as found in a file: its cues, or why it must play flat. */
export type GopReading =
  | { readonly cues: DecodedGop; readonly fault?: undefined }
  | { readonly cues?: undefined; readonly fault: string };

function noCuesError(fileName: string): InputError {
  return new InputError(
    `${fileName} has no depth cues. Relievo did not export it as a cue stream, or it has been re-encoded since, ` +
      'which drops them. Use the exported file itself or a stream copy of it.',
  );
}

function faultOf(error: unknown): string {
  if (error instanceof DamagedError) return `its cues are damaged: ${error.message}`;
  if (error instanceof PictureError) return error.message;
  throw error;
}

/** Damage spoils only its own GOP, so it is reported. A newer version is thrown: nothing in the file would play. */
export function readGop(
  payload: Uint8Array | undefined,
  pictureSize: Size,
  picturesOf?: PictureFinder,
): GopReading {
  if (!payload) return { fault: 'its cues are missing' };
  try {
    const cues = decodeGopCues(payload, picturesOf);
    const padding = [pictureSize.width - cues.size.width, pictureSize.height - cues.size.height];
    if (padding.every((pixels) => pixels === 0 || pixels === 1)) return { cues };
    return {
      fault: `its cues are for ${describeSize(cues.size)}, but the picture is ${describeSize(pictureSize)}`,
    };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}

/** The footage's size before padding, from the first of a file's GOPs whose cues can be read. */
export async function sizeInCues(
  gops: AsyncIterable<{ payload?: Uint8Array }>,
  pictureSize: Size,
  fileName: string,
): Promise<Size> {
  let hasCues = false;
  for await (const { payload } of gops) {
    hasCues ||= payload !== undefined;
    const { cues } = readGop(payload, pictureSize);
    if (cues) return cues.size;
  }
  if (!hasCues) throw noCuesError(fileName);
  return { width: pictureSize.width, height: pictureSize.height };
}

/** The cues for the GOP's packet at `position` in coding order, or flat ones with the reason. */
export async function cuesForPacket(
  reading: GopReading | undefined,
  position: number,
): Promise<{ cues: FrameCues; fault?: string }> {
  const frame = reading?.cues?.packetFrames[position];
  if (!reading?.cues || frame === undefined) return { cues: FLAT_CUES, fault: reading?.fault };
  try {
    return { cues: await reading.cues.frameAt(frame) };
  } catch (error) {
    return { cues: FLAT_CUES, fault: faultOf(error) };
  }
}

export function flatGopWarning(firstFrame: number, fault: string): string {
  return `The GOP that starts at frame ${firstFrame} is shown flat, as ${fault}.`;
}
