// How prompts and guesses travel between the editor and the server. Logits go as 16-bit whole numbers, in base64.
import { InputError } from '../../errors';
import { clamp } from '../../image/geometry';
import { planeOf, type Plane } from '../../image/plane';
import { base64ToBytes, bytesToBase64 } from '../../project/mask-library';
import { LOGIT_SIDE } from '../../segment/model/mask-model';

const STEPS = 256;
const MOST = 2 ** 15 - 1;

export function logitsToText({ data }: Plane): string {
  const view = new DataView(new ArrayBuffer(2 * data.length));
  for (let at = 0; at < data.length; at++)
    view.setInt16(2 * at, clamp(Math.round(data[at] * STEPS), -MOST, MOST), true);
  return bytesToBase64(new Uint8Array(view.buffer));
}

export function logitsOfText(text: string): Plane {
  const view = new DataView(base64ToBytes(text).buffer);
  if (view.byteLength !== 2 * LOGIT_SIDE * LOGIT_SIDE)
    throw new InputError(`Logits must be ${LOGIT_SIDE} by ${LOGIT_SIDE}.`);
  return planeOf({ width: LOGIT_SIDE, height: LOGIT_SIDE }, (at) => view.getInt16(2 * at, true) / STEPS);
}

export interface GuessText {
  readonly logits: string;
  readonly score: number;
}
