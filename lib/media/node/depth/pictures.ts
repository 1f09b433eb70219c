import type { Metadata, Sharp } from 'sharp';
import { interleaved, type Colours } from './colours';

/** As they are stored. sharp would clip floats and wide whole numbers on the way to any other colour space. */
export async function coloursOfPicture(image: Sharp, { depth, space, channels }: Metadata): Promise<Colours> {
  const bits = depth === 'uchar' ? 8 : depth === 'ushort' ? 16 : 32;
  if (bits === 32) image.pipelineColourspace(space).toColourspace(space);
  else image.toColourspace(bits === 16 ? 'rgb16' : 'srgb');
  // Grey and alpha come out as RGBA.
  if (bits !== 32 && channels === 2) image.ensureAlpha();
  const { data, info } = await image
    .raw({ depth: bits === 32 ? 'float' : depth })
    .toBuffer({ resolveWithObject: true });
  if (bits === 8) return interleaved(info, bits, data);
  const { buffer } = new Uint8Array(data);
  return interleaved(info, bits, bits === 16 ? new Uint16Array(buffer) : new Float32Array(buffer));
}
