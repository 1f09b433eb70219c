import { labelMap } from '../../depth/scene';
import { frameOfPicture, pictureOfFrame } from '../../image/convert';
import { using } from '../../image/frame';
import { greyPicture, type Picture } from '../../image/picture';
import type { Timed } from '../../media/node/footage';
import { decibels, lumaOfPixel } from '../../quality/metrics';
import type { Effort } from '../../stereo/view';
import { Views } from '../../stereo/views';
import { viewsOf } from '../sources/render';
import type { Excerpt } from './excerpt';

export type Eyes = readonly [left: Picture, right: Picture];

/** What the player shows. It also keeps a comparison to a minute or two. */
export const COMPARED_EFFORT: Effort = 'draft';

function picturesOfEyes(views: Views): Eyes {
  const [left, right] = views.eyes();
  return [pictureOfFrame(left), pictureOfFrame(right)];
}

export async function* eyesOf(frames: AsyncIterable<Timed<Views>>): AsyncGenerator<Eyes, void> {
  for await (const { content } of frames) yield picturesOfEyes(content);
}

/** Stereo rendered from the uncompressed source. */
export interface Truth {
  readonly eyes: readonly Eyes[];
  /** For each frame and eye, 1 where a region of interest shows. */
  readonly interest: readonly (readonly Uint8Array[])[];
  /** In 8 bits, as a depth video holds it. */
  readonly depths: readonly Uint8Array[];
}

function interestIn(views: Views): Uint8Array[] {
  const { scene } = views;
  const wanted = new Set(scene.regions.filter(({ isOfInterest }) => isOfInterest).map(({ label }) => label));
  const inside = labelMap(scene).data.map((label) => Number(wanted.has(label)));
  const white = frameOfPicture(greyPicture(scene, inside, 255));
  const moved = using(white, () => Views.of(white, scene, { effort: COMPARED_EFFORT }, views.depthFrame()));
  return using(moved, picturesOfEyes).map(({ data }) => inside.map((_, pixel) => data[4 * pixel] >> 7));
}

export async function truthOf(excerpt: Excerpt): Promise<Truth> {
  const truth = { eyes: [] as Eyes[], interest: [] as Uint8Array[][], depths: [] as Uint8Array[] };
  for await (const { content: views } of viewsOf(excerpt, true, COMPARED_EFFORT)) {
    truth.eyes.push(picturesOfEyes(views));
    truth.interest.push(interestIn(views));
    truth.depths.push(new Uint8Array(views.depth().data.map((depth) => depth * 255 + 0.5)));
  }
  return truth;
}

export const stillFrameOf = ({ eyes }: Truth): number => eyes.length >> 1;

export interface Verdict {
  readonly psnr: number;
  /** Undefined without a region of interest. */
  readonly regionPsnr?: number;
  /** The right eye of the middle frame. */
  readonly picture?: Picture;
}

/** PSNR of the luma, pooled over both eyes of every frame. */
export async function judge(truth: Truth, frames: AsyncIterable<Eyes>): Promise<Verdict> {
  // Of the pixels outside the regions of interest, and of those inside.
  const errors = new Float64Array(2);
  const counts = new Float64Array(2);
  let frame = 0;
  let picture = undefined as Picture | undefined;
  for await (const eyes of frames) {
    for (const [eye, { data }] of eyes.entries()) {
      const wanted = truth.eyes[frame][eye].data;
      const inside = truth.interest[frame][eye];
      for (let pixel = 0; pixel < inside.length; pixel++) {
        const error = lumaOfPixel(data, pixel) - lumaOfPixel(wanted, pixel);
        errors[inside[pixel]] += error * error;
        counts[inside[pixel]]++;
      }
    }
    if (frame++ === stillFrameOf(truth)) picture = eyes[1];
  }
  if (frame !== truth.eyes.length) throw new Error(`${frame} frames came back, of ${truth.eyes.length}.`);
  return {
    psnr: decibels(255 * 255 * (counts[0] + counts[1]), errors[0] + errors[1]),
    regionPsnr: counts[1] > 0 ? decibels(255 * 255 * counts[1], errors[1]) : undefined,
    picture,
  };
}
