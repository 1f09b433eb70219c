// How prompts and guesses travel between the editor and the server. Logits go as 16-bit whole numbers, in base64.
import { InputError } from '../../errors';
import { clamp } from '../../image/geometry';
import { planeOf, type Plane } from '../../image/plane';
import { base64ToBytes } from '../../project/mask-library';
import { LOGIT_SIDE } from '../../segment/model/mask-model';

const STEPS = 256;
const MOST = 2 ** 15 - 1;
const CHUNK_BYTES = 8192;

export function logitsToText({ data }: Plane): string {
  const view = new DataView(new ArrayBuffer(2 * data.length));
  for (let at = 0; at < data.length; at++)
    view.setInt16(2 * at, clamp(Math.round(data[at] * STEPS), -MOST, MOST), true);
  let text = '';
  for (let at = 0; at < view.byteLength; at += CHUNK_BYTES)
    text += String.fromCharCode.apply(
      null,
      new Uint8Array(view.buffer, at, CHUNK_BYTES) as unknown as number[],
    );
  return btoa(text);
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
