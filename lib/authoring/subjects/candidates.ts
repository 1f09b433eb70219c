import { roughSignedDistance } from '../../contour/distance';
import { NEAREST, type DepthMap } from '../../depth/pixels';
import {
  createMask,
  halveMask,
  maskArea,
  maskBounds,
  maskOverlap,
  sharedArea,
  type Mask,
} from '../../image/mask';
import { halfSize, halvePicture, halvingsToFit, type Picture } from '../../image/picture';
import { planeOf, type Plane } from '../../image/plane';
import { wholeBox, type Size } from '../../image/geometry';
import { outlinePeople } from '../../learned/people';
import type { Person } from '../../learned/people/find';
import type { Networks } from '../../learned/people/networks';
import { lengthOf, type FrameRange } from '../../project/document';
import { coarseToFine } from '../../segment/band';
import { Clicker } from '../../segment/model/clicks';
import { deepestClick, maskOverCrop } from '../../segment/model/crops';
import { LOGIT_SIDE, type MaskModel } from '../../segment/model/mask-model';
import { contrastOf, LEAST_AREA, salientBlobs } from '../../segment/subjects/blobs';
import { depthSaliency, motionSaliency } from '../../segment/subjects/saliency';
import { ANCHOR_SPACING } from '../../segment/track/pass';

/** Motion and depth are read from pictures halved to no more than this. */
const SMALL_PIXELS = 130_000;
/** So many frames are looked at, this far apart or more. People take longest, and are looked for on fewer. */
const MOST_PROBES = 16;
const PROBE_SPACING = 8;
const PEOPLE_PROBES = 6;
const TURNS = { motion: 1, person: 2, depth: 3 };
const FLOW_OFFSETS = [-4, -2, -1, 1, 2, 4];
const LEAST_CONTRAST = 0.3;
/** The mask model's outline of a blob must overlap it by this much. */
const LEAST_OVERLAP = 0.25;

/** One shot, and all that can be asked of it. */
export interface ShotView {
  readonly shot: FrameRange;
  readonly size: Size;
  /** Pictures are kept, so each must be a new one. */
  readonly pictureAt: (frame: number) => Picture | Promise<Picture>;
  readonly mapAt?: (frame: number) => Promise<DepthMap | undefined>;
  readonly networks?: Networks;
  readonly model?: MaskModel;
}

/** Something that may be a subject, as it was seen on one frame. */
export interface Candidate {
  readonly source: 'person' | 'motion' | 'depth';
  readonly frame: number;
  /** At the small size. */
  readonly mask: Mask;
  /** The higher, the better it is to start from. It compares only with those of its own source. */
  readonly merit: number;
  readonly person?: Person;
  /** At full size, as well as it can be made. */
  outline(): Promise<Mask>;
}

/** Spread evenly over a shot. They are anchor frames where it has any, so tracking uses their embeddings again. */
function probesOf(shot: FrameRange): number[] {
  const count = Math.min(MOST_PROBES, Math.ceil(lengthOf(shot) / PROBE_SPACING));
  const frames = Array.from({ length: count }, (_, index) => {
    const even = shot.first + ((index + 0.5) * lengthOf(shot)) / count;
    const anchor = ANCHOR_SPACING * Math.round(even / ANCHOR_SPACING);
    return anchor >= shot.first && anchor <= shot.last ? anchor : Math.floor(even);
  });
  return [...new Set(frames)];
}

export function smallMask(mask: Mask): Mask {
  return mask.data.length <= SMALL_PIXELS ? mask : smallMask(halveMask(mask, createMask(halfSize(mask))));
}

function smallPicture(picture: Picture): Picture {
  return picture.width * picture.height <= SMALL_PIXELS ? picture : smallPicture(halvePicture(picture));
}

function smallDepth({ width, height, data }: DepthMap, size: Size): Plane {
  return planeOf(size, (pixel) => {
    const x = Math.floor((((pixel % size.width) + 0.5) * width) / size.width);
    const y = Math.floor(((Math.floor(pixel / size.width) + 0.5) * height) / size.height);
    return data[y * width + x] / NEAREST;
  });
}

/** A blob at full size. The mask model, if there is one, is asked what lies there, and the answer that stands out most is taken. */
async function outlineOf(
  blob: Mask,
  saliency: Plane,
  frame: number,
  { pictureAt, model }: ShotView,
): Promise<Mask> {
  const picture = await pictureAt(frame);
  const cut = coarseToFine(picture, createMask(picture), halvingsToFit(picture, SMALL_PIXELS), () => blob);
  const box = maskBounds(cut);
  if (!model || !box) return cut;
  const clicker = new Clicker(model, frame, picture);
  const whole = wholeBox(picture);
  const click = deepestClick(roughSignedDistance(maskOverCrop(cut, whole, LOGIT_SIDE)), whole);
  let best = { mask: cut, merit: 0 };
  for (const prompt of [{ clicks: [], box }, { clicks: [click], box }, { clicks: [click] }]) {
    const { mask } = await clicker.start(prompt);
    const overlap = maskOverlap(mask, cut);
    const merit = contrastOf(smallMask(mask), saliency) * Math.sqrt(overlap);
    if (overlap > LEAST_OVERLAP && merit > best.merit) best = { mask, merit };
  }
  return best.mask;
}

async function blobsOn(frame: number, view: ShotView): Promise<Candidate[]> {
  const { shot, pictureAt, mapAt } = view;
  const pictures = new Map<number, Picture>();
  for (const other of [0, ...FLOW_OFFSETS].map((offset) => frame + offset).sort((a, b) => a - b))
    if (other >= shot.first && other <= shot.last) pictures.set(other, smallPicture(await pictureAt(other)));
  const picture = pictures.get(frame) as Picture;
  pictures.delete(frame);
  const map = await mapAt?.(frame);
  const saliencies = [
    { source: 'motion' as const, saliency: motionSaliency(picture, [...pictures.values()]) },
    ...(map ? [{ source: 'depth' as const, saliency: depthSaliency(smallDepth(map, picture)) }] : []),
  ];
  return saliencies.flatMap(({ source, saliency }) =>
    salientBlobs(picture, saliency).flatMap((mask) => {
      const contrast = contrastOf(mask, saliency);
      if (contrast < LEAST_CONTRAST) return [];
      const merit = contrast ** 2 * Math.sqrt(maskArea(mask));
      return { source, frame, mask, merit, outline: () => outlineOf(mask, saliency, frame, view) };
    }),
  );
}

async function peopleOn(
  frame: number,
  networks: Networks,
  { pictureAt, model }: ShotView,
): Promise<Candidate[]> {
  const picture = await pictureAt(frame);
  const people = await outlinePeople(networks, picture, model && new Clicker(model, frame, picture));
  const large = people.filter(({ mask }) => maskArea(mask) >= LEAST_AREA * mask.data.length);
  return large.map(({ person, mask }) => ({
    source: 'person',
    frame,
    person,
    mask: smallMask(mask),
    merit: (person.pose?.confidence ?? 0.5) * Math.sqrt(maskArea(mask)),
    outline: () => Promise.resolve(mask),
  }));
}

/** Whether some of what moves on their frame is this person. */
function isMoving({ frame, mask }: Candidate, all: readonly Candidate[]): boolean {
  return all.some(
    (other) =>
      other.source === 'motion' &&
      other.frame === frame &&
      sharedArea(mask, other.mask) > maskArea(other.mask) / 2,
  );
}

/**
 * In the order in which they should be tried, each kind with its best first: people who move, whatever else moves,
 * people who stand by, and what stands out of the depth map. So a crowd does not take the place of its dancer.
 */
export async function findCandidates(
  view: ShotView,
  onProgress: (share: number) => void,
): Promise<{ candidates: Candidate[]; probeCount: number }> {
  const { shot, networks } = view;
  const probes = probesOf(shot);
  const peopleStep = Math.ceil(probes.length / PEOPLE_PROBES);
  const found: Candidate[] = [];
  for (const [index, frame] of probes.entries()) {
    onProgress(index / probes.length);
    found.push(...(await blobsOn(frame, view)));
    if (networks && index % peopleStep === 0) found.push(...(await peopleOn(frame, networks, view)));
  }
  const turns = new Map(
    found.map((each) => [each, each.source === 'person' && isMoving(each, found) ? 0 : TURNS[each.source]]),
  );
  const candidates = found.toSorted((a, b) => (turns.get(a) ?? 0) - (turns.get(b) ?? 0) || b.merit - a.merit);
  return { candidates, probeCount: probes.length };
}
